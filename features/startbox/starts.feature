@disruptive
Feature: Starts and resets

  Background:
    Given the start box has been reset

  @SB-2.1-2
  Scenario: The fourth OK pulse activates the photocell
    Given number 101 has been requested
    When the PC sends an OK pulse
    Then breaking the beam gives a start pulse

  @SB-2.1-3
  Scenario: In standby the photocell is not active
    Then breaking the beam gives no start pulse

  @SB-2.1-3
  Scenario: A request alone does not activate the photocell
    Given number 102 has been requested
    Then breaking the beam gives no start pulse

  @SB-2.1-4
  Scenario: After a start the box is in standby
    Given number 103 has started
    Then breaking the beam gives no start pulse
    And number 214 can be requested

  @SB-2.2-4
  Scenario Outline: A reset after byte <bytes> puts the box in standby
    Given <bytes> bytes of a request for number 105 have been read
    When the PC sends a reset pulse
    Then breaking the beam gives no start pulse
    And number 326 can be requested

    Examples:
      | bytes |
      | 1     |
      | 2     |
      | 3     |
      | 4     |

  @SB-2.2-4
  Scenario: A reset takes the permission back
    Given number 107 has been requested
    And the PC sends an OK pulse
    When the PC sends a reset pulse
    Then breaking the beam gives no start pulse
    And number 438 can be requested

  @SB-2.2-5
  Scenario: A reset in the middle of a byte puts the box in standby
    Given 1 byte of a request for number 109 has been read
    When the PC sends a reset pulse in the middle of the next byte
    Then number 540 can be requested
