@read-only
Feature: Asking without filing

  @RMS-3.2-15
  Scenario: A code that does not exist gives no record
    When a code that does not exist is asked for
    Then the RMS refuses

  @RMS-3.1-3
  Scenario: A stranger is turned away
    When a record is asked for without credentials
    Then the RMS demands credentials
