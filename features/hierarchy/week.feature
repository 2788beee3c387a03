@read-only
Feature: Any network, against the reference

  @HIER-2-2
  Scenario: A configuration can make its intersections adaptive
    When the system is asked about the middle of every period of the week
    Then it agrees wherever a configuration schedules adaptive mode

  @HIER-3-2
  Scenario: A configuration's board decides before all else
    When the system is asked about the middle of every period of the week
    Then it agrees wherever a configuration's board gives a plan

  @HIER-4-2
  Scenario: The sub-network decides where the configuration has a gap
    When the system is asked about the middle of every period of the week
    Then it agrees wherever a sub-network decides

  @HIER-2-3
  Scenario: The intersection decides where both have a gap
    When the system is asked about the middle of every period of the week
    Then it agrees wherever an intersection decides

  @HIER-1.3-1
  Scenario: Without an active configuration the lower levels decide
    When the system is asked about the middle of every period of the week
    Then it agrees wherever no active configuration or no board holds an intersection

  @HIER-2-4
  Scenario: Plans change on the minute
    When the system is asked about the first and last minute of every period of the week
    Then it agrees wherever the specification gives the plan

  @HIER-1.1-1
  Scenario: A special date replaces its weekday
    When the system is asked about the coming special dates
    Then it agrees wherever a special date decides

  @HIER-1.1-2
  Scenario: An intersection's special date yields to the levels above
    When the system is asked about the coming special dates
    Then it agrees wherever a special date is overruled or outside any configuration

  @HIER-1-1
  Scenario: The whole week agrees
    When the system is asked about every minute of the week
    Then it agrees wherever the specification gives the plan
    And the report shows which levels decided
