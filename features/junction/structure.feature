@read-only
Feature: The structure of the file

  Background:
    Given the design has been read

  @UJF-2-1
  Scenario: Nothing required is missing
    Then every required element and attribute is there

  @UJF-2-2
  Scenario: Single elements are single
    Then no single element is repeated

  @UJF-2-3
  Scenario: Elements are in order
    Then elements stand in the schema's order

  @UJF-2-4
  Scenario: Values are of their type
    Then every value is of its type

  @UJF-2-5
  Scenario: Words come from the schema's lists
    Then every signal, turn and type is a listed one

  @UJF-2-6
  Scenario: Numbers are in range
    Then every number is within its range

  @UJF-2-7
  Scenario: The schema version is stated
    Then the schema version is 1.0

  @UJF-2-8
  Scenario: The formula is the known one
    Then the calculation formula is the schema's

  @UJF-1-1
  Scenario: There are no extensions
    Then there is nothing that the schema lacks

  @UJF-2-9
  Scenario: The encoding is declared
    Then its encoding is Unicode or declared

  @UJF-2-10
  Scenario: Detectors and pulses list their moves
    Then every detector and pulse has a list of related moves
