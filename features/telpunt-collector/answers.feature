@writes
Feature: What the collector makes of answers
  These scenarios can put a fault in the collector's journal.

  Background:
    Given the collector shows no fault

  @TELC-2-4
  Scenario: An answer after 9 seconds is in time
    When the next poll is answered after 9 s
    Then the collector shows no fault for it

  @TELC-2-3
  Scenario: An answer after 11 seconds is too late
    When the next poll is answered after 11 s
    Then the collector shows a fault for it

  @TELC-2-5
  Scenario: A telpunt that reports a defect is shown as faulty
    When the next poll is answered with "1276,1259,STORING"
    Then the collector shows a fault for it

  @TELC-5.1-6
  Scenario: Two pairs of counts are accepted
    When the next poll is answered with "1276,1259,267,245,OK"
    Then the collector shows no fault for it

  @TELC-5.1-7
  Scenario: Empty counts are accepted
    When the next poll is answered with "1276,,OK"
    Then the collector shows no fault for it

  @TELC-6-3
  Scenario: A checksum in lower case is accepted
    When the next poll is answered with its checksum in lower case
    Then the collector shows no fault for it

  Scenario Outline: An answer with a wrong <part> counts as none
    When the next poll is answered with a wrong <part>
    Then the collector shows a fault for it

    @TELC-6-4
    Examples:
      | part     |
      | checksum |

    @TELC-5.1-8
    Examples:
      | part            |
      | id              |
      | sequence number |
