Feature: Status

  @DVI-ID10-1 @read-only
  Scenario: The status is as long as its table
    Then the controller sends its status

  @DVI-ID10-2 @read-only
  Scenario: Every signal has a defined code
    Then for 3 s every signal has a defined code

  @DVI-ID10-3 @read-only
  Scenario: The cycle runs
    Then the second of the cycle changes within 4 s

  @DVI-ID10-4 @disruptive
  Scenario: A detector shows while a vehicle is on it
    When the test detector is switched on
    Then the test detector's presence bit becomes 1
    And the test detector's presence bit stays 1 for 3 s
    When the test detector is switched off
    Then the test detector's presence bit changes over to 0

  @DVI-ID10-5 @disruptive
  Scenario: A broken lamp shows in the status
    Given no lamp failure stands
    When the test lamp's fault is switched on
    Then bit 1 of the status of node 1 changes over to 1
