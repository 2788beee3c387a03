@disruptive
Feature: Commands of type A

  Background:
    Given the controller runs on its own

  @DVIA-ID1-1
  Scenario: The junction blinks on command, and comes back
    Given the central sends a pulse whenever the controller waits
    When the central orders "blinking" with 0x07 in byte 13
    Then every signal changes over to flashing yellow or dark
    And some signal changes over to flashing yellow
    When the central orders "no blinking" with 0x03 in byte 13
    Then the first signal changes over to a colour

  @DVIA-ID10-4
  Scenario: The status tells blinking from working
    When the central orders "blinking" with 0x07 in byte 13
    Then bit 4 of the status of node 1 changes over to 0

  @DVIA-ID1-2
  Scenario: The junction goes off on command
    Given the central sends a pulse whenever the controller waits
    When the central orders "off" with 0x02 in byte 13
    Then every signal changes over to flashing yellow or dark

  @DVIA-ID1-3
  Scenario: A green wave is reported
    When the central orders "a green wave" with 0x03 in byte 13
    Then bit 5 of the status of node 1 changes over to 1

  @DVIA-ID1-4
  Scenario: In a green wave the cycle starts at a pulse
    When the central orders "a green wave" with 0x03 in byte 13
    Then bit 3 of the status of node 1 changes over to 1
    And bit 3 of the status of node 1 stays 1 for 3 s
    When the central sends one pulse, in bit 0 of byte 12
    Then bit 3 of the status of node 1 becomes 0

  @DVIA-ID1-5 @needs:plans-17-32
  Scenario: A plan above 16 can be selected
    Given the central takes the lead
    And the central sends a pulse whenever the controller waits
    When the central orders "plan 17" with 17 in byte 11
    Then the controller changes over to plan 17
    And bit 7 of the status of node 1 is 1
