@disruptive
Feature: What is written

  Background:
    Given the junction is running its plan

  @TLC-16-1
  Scenario: The clock can be set
    Then "0B 1F 11 1C 09 2D" is written to registers 40011 to 40013, and the clock shows "2031-11-28 17:45:09"

  @TLC-16-2
  Scenario: Another plan can be selected
    When "on, PRCC" is ordered with 0x0003 in register 40014
    And another plan is written to register 40015
    Then the low byte of register 30021 changes over to that plan

  @TLC-10-5 @needs:two-nodes
  Scenario: The second junction takes the same plan
    When "on, PRCC" is ordered with 0x0003 in register 40014
    And another plan is written to register 40015
    Then the low byte of register 30024 changes over to that plan
    And the high byte of the tender's register 30024 changes within 3 minutes

  @TLC-16-3
  Scenario: The junction goes off on command
    When "off, PRCC" is ordered with 0x0002 in register 40014
    Then the first lamp changes over to flashing yellow or dark

  @TLC-16-4
  Scenario: The main junction blinks on its own bit only
    When "blink the main junction" is ordered with 0x000B in register 40014
    Then the first lamp changes over to flashing yellow or dark
    When "blink the second junction" is ordered with 0x0013 in register 40014
    Then the first lamp changes over to a steady colour

  @TLC-16-5 @needs:hand
  Scenario: The stages can be stepped by hand
    When "manual control" is ordered with 0x0103 in register 40014
    Then the stage in the low byte of 30022 comes to rest, and moves on at bit 10 of register 40014

  @TLC-16-6
  Scenario: A detector can be forced
    When "on, PRCC" is ordered with 0x0003 in register 40014
    And the test detector is forced, counted from 40016
    Then the test detector's bit, counted from 30053, becomes 1
    And the test detector's bit, counted from 30053, stays 1 for 4 s

  @TLC-14-2
  Scenario: The running plan makes sense
    When the parameters of the running plan are uploaded
    Then they make sense

  @TLC-17-1
  Scenario: A plan survives download and upload
    Given the parameters of the spare plan are uploaded
    When its "CycleTime" is set to 90 s
    Then the plan reads back with that change and no other
    When its "CycleTime" is set to 100 s
    Then the plan reads back with that change and no other
