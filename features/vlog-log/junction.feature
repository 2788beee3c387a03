@read-only
Feature: Signals and detectors
  What the log shows of the street. Conflicts and times come from the junction file.

  Background:
    Given the controller's log

  @VLOG-SIG-1
  Scenario: Colours come in their order
    Then every group goes from red to green to yellow to red

  @VLOG-SIG-2 @VLOG-SIG-3 @VLOG-SIG-4 @VLOG-SIG-5
  Scenario: Signals keep to the junction's conflicts and times
    Then no group is green beside a conflicting green or yellow
    And every colour lasts its guaranteed time
    And every green waits for its clearance times
    And no yellow outlasts its maximum

  @VLOG-SIG-6
  Scenario: Signals look right where the data is in doubt
    Then nothing looks unsafe in damaged or incomplete data

  @VLOG-3.4-1 @VLOG-3.4-2
  Scenario: Detectors are in order
    Then the controller reports no faulty detector
    And no detector is stuck or flutters
