Feature: Parameters read back from their own addresses
  Each scenario changes numbers in one record by a small step, each by another, and puts
  them back. Codes whose legal values the document does not list are left as they are.

  @ITC3-1.2.6.9-1 @writes
  Scenario: Control block parameters
    Given a block that is written from register 568 and read from registers 8788 to 8907
    When these values in it are changed:
      | value         | written at | read at | bits      | range    |
      | parameter 239 | 119        | 119     | low byte  | 0 to 255 |
      | parameter 240 | 119        | 119     | high byte | 0 to 255 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.10-1 @writes
  Scenario: Plan parameters
    Given a block that is written from register 688 and read from registers 8908 to 12875
    And in it a plan that is not running, at 124 registers each
    When these values in it are changed:
      | value         | written at | read at | bits      | range    |
      | parameter 1   | 0          | 0       | low byte  | 0 to 255 |
      | parameter 2   | 0          | 0       | high byte | 0 to 255 |
      | parameter 248 | 123        | 123     | high byte | 0 to 255 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.11-1 @disruptive
  Scenario: Plan configuration
    Given a block that is written from register 4656 and read from registers 12876 to 13035
    And in it a plan that is not running, at 5 registers each
    When these values in it are changed:
      | value        | written at | read at | bits      | range     |
      | plan cycle   | 3          | 3       | low byte  | 30 to 255 |
      | cycle offset | 4          | 4       | high byte | 0 to 255  |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.12-1 @disruptive
  Scenario: Plan group configuration
    Given a block that is written from register 4816 and read from registers 13036 to 25323
    And in it a plan that is not running, at 384 registers each
    And in it the last configured group, at 4 registers each
    When these values in it are changed:
      | value          | written at | read at | bits      | range    |
      | max min green  | 0          | 0       | high byte | 0 to 255 |
      | max green      | 0          | 0       | low byte  | 0 to 255 |
      | aux time       | 1          | 1       | high byte | 0 to 255 |
      | past-end green | 1          | 1       | low byte  | 0 to 255 |
      | privilege time | 2          | 2       | high byte | 0 to 255 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.13-1 @disruptive
  Scenario: Group times
    Given a block that is written from register 17104 and read from registers 25324 to 25707
    And in it the last configured group, at 3 registers each when written and 4 when read
    When these values in it are changed:
      | value       | written at | read at | bits      | range    |
      | red/yellow  | 0          | 1       | high byte | 0 to 255 |
      | min green   | 0          | 1       | low byte  | 0 to 255 |
      | green flash | 1          | 2       | high byte | 0 to 255 |
      | min yellow  | 1          | 2       | low byte  | 0 to 255 |
      | var yellow  | 2          | 3       | high byte | 0 to 255 |
      | min red     | 2          | 3       | low byte  | 0 to 255 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.14-1 @disruptive
  Scenario: Stage logics
    Given a block that is written from register 17392 and read from registers 25708 to 31851
    And in it the spare stage logic, at 384 registers each
    And in it the last configured group, at 4 registers each
    When these values in it are changed:
      | value             | written at | read at | bits      | range    |
      | request stages    | 0          | 0       | high byte | 0 to 255 |
      | primary stages    | 0          | 0       | low byte  | 0 to 255 |
      | no-request stages | 1          | 1       | low byte  | 0 to 255 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.15-1 @writes
  Scenario: Day sets
    Given a block that is written from register 23536 and read from registers 31852 to 31921
    And in it number 32, at 2 registers each
    When these values in it are changed:
      | value     | written at | read at | bits      | range  |
      | day set x | 6          | 6       | high byte | 0 to 7 |
      | day set y | 6          | 6       | low byte  | 0 to 7 |
      | day set z | 7          | 7       | low byte  | 0 to 7 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.16-1 @writes
  Scenario: Timetables
    Given a block that is written from register 23606 and read from registers 31922 to 34993
    And in it number 32, at 96 registers each
    And in it number 32, at 3 registers each
    When these values in it are changed:
      | value  | written at | read at | bits      | range   |
      | hour   | 1          | 1       | value     | 0 to 23 |
      | minute | 2          | 2       | high byte | 0 to 59 |
      | second | 2          | 2       | low byte  | 0 to 59 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.17-1 @writes
  Scenario: Annual tables
    Given a block that is written from register 26678 and read from registers 34994 to 37116
    And in it number 11, at 192 registers each when written and 193 when read
    And in it number 32, at 2 registers each
    When these values in it are changed:
      | value | written at | read at | bits      | range   |
      | month | 2          | 2       | high byte | 1 to 12 |
      | day   | 2          | 2       | low byte  | 1 to 28 |
    Then they read back as written, and nothing around them has changed

  @ITC3-1.2.6.18-1 @writes
  Scenario: Timetable actions
    Given a block that is written from register 28790 and read from registers 37117 to 37244
    When these values in it are changed:
      | value      | written at | read at | bits  | range   |
      | action 128 | 127        | 127     | value | 0 to 32 |
    Then they read back as written, and nothing around them has changed
