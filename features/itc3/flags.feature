@writes
Feature: Software flags and memory registers

  @ITC3-1.2.6.6-1
  Scenario: Two write registers make one read register
    Given sixteen spare software flags, written from register 14 and read from register 8466
    When 0xFF35 is written to their first register
    And 0xFFC1 is written to their second register
    Then they read 0xC135
    When 0xFFCA is written to their first register
    And 0xFF3E is written to their second register
    Then they read 0x3ECA

  @ITC3-1.2.6.6-2
  Scenario Outline: <case>
    Given sixteen spare software flags
    And they have been set to <before>
    When <write> is written to their first register
    Then they read <after>

    Examples:
      | case                                  | before | write  | after  |
      | One flag is set and the others kept   | 0x00F0 | 0x0101 | 0x00F1 |
      | One flag is cleared and the rest kept | 0x00FF | 0x0100 | 0x00FE |
      | A value outside the mask is ignored   | 0x0001 | 0x0102 | 0x0000 |

  @ITC3-1.2.6.7-1
  Scenario: Two memory registers are written as one and read as two
    Given the spare memory registers, written from register 142 and read from register 8530
    When 0x5AC3 is written to their register
    Then the odd one reads 0xC3 and the even one 0x5A
    When 0x0180 is written to their register
    Then the odd one reads 0x80 and the even one 0x01

  @ITC3-1.2.6.7-2
  Scenario: The last memory registers can be written too
    Given memory registers 249 and 250, written from register 142 and read from register 8530
    When 0x5AC3 is written to their register
    Then the odd one reads 0xC3 and the even one 0x5A
