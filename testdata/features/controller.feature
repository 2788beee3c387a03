@itc3
Feature: What our city asks of a delivered controller

  @read-only
  Scenario: It runs one of our four plans, without alarms
    Then the low byte of holding register 8015 is 1 to 4
    And the field in bits 0-3 of holding register 8005 is 0

  @writes
  Scenario: The flag for the school crossing can be set
    Given sixteen spare software flags
    When 0xFF01 is written to their first register
    And 0xFF00 is written to their second register
    Then they read 0x0001
