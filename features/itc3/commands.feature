@disruptive
Feature: Commands

  Background:
    Given the controller is in normal operation

  @ITC3-1.2.6.2-1
  Scenario: Another plan can be selected
    When another plan is written to the low byte of register 3
    Then the low byte of register 8015 follows

  @ITC3-1.2.6.2-2
  Scenario: Another situation can be selected
    When another situation is written to the high byte of register 3
    Then the low byte of register 8016 follows

  @ITC3-1.2.6.3-1
  Scenario: Fixed-time control goes on and off
    When fixed time is switched on in register 4
    Then the high byte of register 8018 changes over to 1
    When fixed time is switched off in register 4
    Then the high byte of register 8018 changes over to 0 or 2

  @ITC3-1.2.6.3-2
  Scenario: The cycle can be made longer
    Given the controller runs a plan with a cycle
    When another cycle length is written to the low byte of register 4
    Then the high byte of register 8020 follows

  @ITC3-1.2.6.4-1
  Scenario: The junction flashes on command
    When control mode 2 is written to register 5
    Then the low byte of register 8015 changes over to 254
    And every group in use changes over to state 14

  @ITC3-1.2.6.4-2
  Scenario: The junction goes dark on command
    When control mode 3 is written to register 5
    Then the low byte of register 8015 changes over to 255
    And every group in use changes over to state 14

  @ITC3-1.2.6.4-3
  Scenario: The junction comes back from flash
    Given the junction has been made to flash
    When control mode 1 is written to register 5
    Then the low byte of register 8015 changes over to 1 to 32
    And every group in use changes over to state 0 to 12
