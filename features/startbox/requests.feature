@disruptive
Feature: Requests
  Every scenario resets the box, so none may run during a race.

  Background:
    Given the start box has been reset

  @SB-2.1-1 @SB-2.2-1 @SB-2.2-2
  Scenario Outline: Number <number> is sent twice
    When the starter requests number <number>
    And each byte is answered with an OK pulse
    Then the PC has read the units as <units>, the box code, and then "<second>", twice

    Examples:
      | number | units | second |
      | 033    | "3"   | F3     |
      | 120    | "F"   | 7B     |
      | 789    | "6"   | 1E     |

  @SB-2.2-1
  Scenario Outline: The digits of <number> come over
    With the numbers above, these put every digit in every position.

    When number <number> has been requested
    Then the PC has read number <number>, twice

    Examples:
      | number |
      | 201    |
      | 312    |
      | 444    |
      | 555    |
      | 666    |
      | 877    |
      | 998    |

  @SB-2.2-3
  Scenario: The box waits for an OK pulse after each byte
    When the starter requests number 456
    Then each byte comes only after the OK pulse for the one before it

  @SB-2.2-6
  Scenario: The PC reads its own pulses back
    Then an OK pulse comes back as "F0"
    And a reset pulse comes back as "00"

  @SB-2.2-7
  Scenario: A box in standby is silent, also after an OK pulse
    When the PC sends an OK pulse
    Then the box stays silent
