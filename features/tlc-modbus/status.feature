Feature: What is read

  @read-only
  Scenario Outline: The <table> can be read
    Then the tender's registers <first> to <last> can be read

    @TLC-10-1
    Examples:
      | table  | first | last  |
      | status | 30011 | 30056 |

    @TLC-11-1
    Examples:
      | table         | first | last  |
      | detector data | 30101 | 30166 |

    @TLC-13-1
    Examples:
      | table   | first | last  |
      | journal | 20001 | 20050 |

    @TLC-14-1
    Examples:
      | table | first | last  |
      | plan  | 30501 | 30600 |

  @TLC-10-2 @read-only
  Scenario: The clock runs
    Then the clock in registers 30011 to 30013 is a real date and time, and runs

  @TLC-10-3 @read-only
  Scenario: The cycle runs
    Given the junction is running its plan
    Then the high byte of the tender's register 30021 changes within 3 minutes

  @TLC-10-4 @read-only
  Scenario: The time in the stage runs
    Given the junction is running its plan
    Then the high byte of the tender's register 30022 changes within 5 minutes

  @TLC-10-7 @read-only
  Scenario: The lamps have known codes
    Then every lamp has a known code

  @TLC-13-2 @read-only
  Scenario: The journal's records are dated
    Then each of the ten records from 20001 on is empty or has a real date and time

  @TLC-10-6 @disruptive
  Scenario: A broken lamp shows
    Given the low byte of the tender's register 30028 starts out clear
    When the test lamp's fault is switched on
    Then the low byte of the tender's register 30028 changes over to 1 to 255

  @TLC-10-8 @disruptive
  Scenario: A detector shows while a vehicle is on it
    When the test detector is switched on
    Then the test detector's bit, counted from 30053, becomes 1
    And the test detector's bit, counted from 30053, stays 1 for 3 s
    When the test detector is switched off
    Then the test detector's bit, counted from 30053, changes over to 0

  @TLC-10-9 @disruptive
  Scenario: A broken detector shows its fault
    When the test detector's fault is switched off
    Then the test detector's bit, counted from 30055, changes over to 0
    When the test detector's fault is switched on
    Then the test detector's bit, counted from 30055, changes over to 1

  @TLC-11-2 @disruptive
  Scenario: Vehicles are counted
    Then vehicles on the test detector show in its three registers, counted from 30101
