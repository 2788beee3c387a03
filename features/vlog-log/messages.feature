@read-only
Feature: Messages
  A recording is judged whole. Of a live controller, the stream is watched for a cycle.

  Background:
    Given the controller's log

  @VLOG-4.5-1 @VLOG-2.4-1 @VLOG-2.5-1
  Scenario: Every message can be read
    Then every message is framed as a line of hex or by SYN
    And every message has the size of its type and count
    And every change is of an element that its status has

  @VLOG-3.23-1 @VLOG-3.2-1 @VLOG-3.13-1
  Scenario: Types and codes are defined ones
    Then no message has a reserved type
    And every signal state is a defined one
    And every program state is a defined one

  @VLOG-3.15-1
  Scenario: Timing events are well-formed
    Then every timing message is about one group, with its events in range

  @VLOG-2.4-2 @VLOG-3-1 @VLOG-2.1-2 @VLOG-2.3-2 @VLOG-3-3
  Scenario: Messages keep to the letter of their version
    Then every count is true and in range
    And no type is of a later version than the log
    And every time is written in full
    And the id is letters and digits
    And every other code is a defined one

  @VLOG-2.8-1 @VLOG-2.8-3
  Scenario: The configuration comes whole, a line at a time
    Then the lines of the configuration run from header to footer
    And they come no faster than one in a tenth of a second

  @VLOG-4.4.3-1
  Scenario: The configuration can be read
    Then the configuration lists each index once, with a name and a type
