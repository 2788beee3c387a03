@disruptive
Feature: Closing periods

  @TEL-4-1
  Scenario: A close is answered in time
    When the closing periods are set to 02:00-02:30
    Then each answer came within ten seconds

  @TEL-5.3-1
  Scenario Outline: The specification's example with <periods> gets its answer
    When the example "<request>" is sent
    Then the answer is the example "<reply>"

    Examples:
      | periods     | request                                   | reply           |
      | one period  | 1,71,3,CLOSE,19:00,07:00,,,0x5D           | 1,71,3,ACK,0x4D |
      | two periods | 1,71,4,CLOSE,12:00,14:00,20:00,06:00,0x57 | 1,71,4,ACK,0x4A |
      | no period   | 1,71,5,CLOSE,,,,,0x54                     | 1,71,5,ACK,0x4B |

  @needs:barriers
  Rule: The barriers follow the periods

    Background:
      Given the barriers are open, with no closing period

    @TEL-4-2
    Scenario: The barriers are closed during the first period
      When the first period is set to begin soon and last a few minutes
      Then the barriers are open shortly before it begins
      And the barriers are closed shortly after it begins
      And the barriers are closed shortly before it ends
      And the barriers are open shortly after it ends

    @TEL-4-3
    Scenario: The barriers are closed during the second period
      When the second period is set to begin soon and last a few minutes
      Then the barriers are open shortly before it begins
      And the barriers are closed shortly after it begins
      And the barriers are open shortly after it ends

    @TEL-5.3-2
    Scenario: A period may end on the next day
      When the first period is set to begin soon and end after midnight
      Then the barriers are open shortly before it begins
      And the barriers are closed shortly after it begins

    @TEL-4-4
    Scenario: A period that began before midnight is in force
      When the first period is set to have begun yesterday and end soon
      Then the barriers are closed shortly before it ends
      And the barriers are open shortly after it ends

    @TEL-5.3-3
    Scenario: A period that has been lifted does not close the barriers
      When the first period is set to begin soon and last a few minutes
      And the closing periods are set to none
      Then the barriers are open shortly after it begins

    @TEL-5.3-4
    Scenario: A period in Dutch local time does not close the barriers now
      When both periods are set to begin soon by a clock that is 1 and 2 hours ahead
      Then the barriers are open shortly after it begins
