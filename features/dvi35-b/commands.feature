@disruptive
Feature: Commands of type B

  Background:
    Given the controller runs on its own

  @DVIB-ID1-1
  Scenario: The mode is reported as it was ordered
    When the central orders "PRCC" with 0x1D in byte 13
    Then bit 6 of the status of node 1 changes over to 1
    And bit 7 of the status of node 1 is 0
    When the central orders "SYCC" with 0x2D in byte 13
    Then bit 7 of the status of node 1 changes over to 1
    And bit 6 of the status of node 1 is 0

  @DVIB-ID1-1 @needs:two-nodes
  Scenario: The second node reports the mode too
    Given the controller reports with ID110 or ID120
    When the central orders "PRCC" with 0x1D in byte 13
    Then bit 6 of the status of node 2 changes over to 1
    And bit 7 of the status of node 2 is 0

  @DVIB-ID1-2
  Scenario: On its own clock the controller takes no plan and does not blink
    When the central orders "CLK, and both nodes blinking" with 0x01 in byte 13
    And the central asks for another plan
    Then the controller does not take that plan within 3 minutes
    And the first signal keeps showing colours for 3 s

  @DVIB-ID1-3
  Scenario: The first node blinks on command, and comes back
    When the central orders "PRCC, and node 1 blinking" with 0x19 in byte 13
    Then the first signal changes over to flashing yellow or dark
    And some signal changes over to flashing yellow
    When the central orders "PRCC, and no blinking" with 0x1D in byte 13
    Then the first signal changes over to a colour

  @DVIB-ID1-3 @needs:two-nodes
  Scenario: The second node blinks by itself
    Given the first signal changes over to a colour
    Then 0x15 in byte 13 takes a signal from its colour to flashing yellow or dark, for 30 s
    And the first signal keeps showing colours for 30 s

  @DVIB-ID110-5 @needs:two-nodes
  Scenario: A node that blinks is reported as off
    Given the controller reports with ID110 or ID120
    When the central orders "PRCC, and node 2 blinking" with 0x15 in byte 13
    Then bit 4 of the status of node 2 changes over to 0
    And bit 4 of the status of node 1 stays 1 for 30 s

  @DVIB-ID1-4
  Scenario: Off is blinking
    When the central orders "PRCC, and off" with 0x1C in byte 13
    Then every signal changes over to flashing yellow or dark
    And some signal changes over to flashing yellow

  @DVIB-ID110-6
  Scenario: Off is reported
    When the central orders "PRCC, and off" with 0x1C in byte 13
    Then bit 4 of the status of node 1 changes over to 0

  @DVIB-ID1-5
  Scenario: In SYCC mode the cycle starts at a pulse
    When the central orders "SYCC" with 0x2D in byte 13
    Then bit 3 of the status of node 1 changes over to 1
    And bit 3 of the status of node 1 stays 1 for 3 s
    When the central sends one pulse, in bit 0 of byte 12
    Then bit 3 of the status of node 1 becomes 0

  @DVIB-ID1-6
  Scenario: A detector can be forced
    Given the central takes the lead
    When the central forces the test detector
    Then the test detector's presence bit becomes 1
    And the test detector's presence bit stays 1 for 4 s

  @DVIB-ID1-7 @needs:hand
  Scenario: The stages can be stepped by hand
    Given the central takes the lead
    When the central orders "hand mode" with 0x01 in byte 23
    Then bit 2 of the status of node 1 changes over to 1
    Given the controller reports with ID110 or ID120
    Then the stage comes to rest, and moves on at bit 1 of byte 23
