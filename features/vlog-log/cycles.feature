@read-only
Feature: Cycles and checksums
  A reader can start at any whole five minutes, and can tell whether all has arrived.

  Background:
    Given the controller's log

  @VLOG-2.1-1 @VLOG-2-1 @VLOG-4.4.1-2
  Scenario: Time runs in cycles of five minutes
    Then every time is on the calendar
    And a cycle starts on every whole five minutes
    And no message is older than the one before it

  @VLOG-2.3-1 @VLOG-2-2
  Scenario: Each cycle says who speaks and how things stand
    Then every cycle has an information message
    And every cycle has the status of all that changes in it

  @VLOG-2.2-1 @VLOG-2.2-2
  Scenario: A change of the clock is announced
    Then the time never jumps without a time correction
    And a time reference follows each correction at once

  @VLOG-2-3 @VLOG-2.2-3
  Scenario: Nothing is missing
    Then the log has no gaps
    And each time correction takes up where the log was

  @VLOG-2.7-2 @VLOG-2.7-1
  Scenario: Each cycle ends with the right CRC
    Then every cycle ends with a checksum
    And every checksum is the CRC of the messages before it

  @VLOG-2.6-1
  Scenario: Real-time checksums have the right CRC
    Then every real-time checksum is the CRC of the messages before it
