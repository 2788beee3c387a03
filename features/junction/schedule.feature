@read-only
Feature: The schedule

  Background:
    Given the design has been read

  @UJF-DAY-1
  Scenario: Schedules cover the day
    Then every schedule covers the whole day

  @UJF-DAY-2
  Scenario: Periods do not overlap
    Then no two periods overlap

  @UJF-DAY-3
  Scenario: Schedules name real programs
    Then every scheduled program exists
