Feature: Status and counts of type B

  @DVIB-ID10-1 @read-only
  Scenario: The status is the configured one
    Then the status is of the kind that the controller is set to send

  @DVIB-ID10-2 @read-only
  Scenario: Nothing new is E5
    Then of 10 polls in quick succession, none repeats the status of the one before

  @DVIB-ID110-1 @read-only
  Scenario: The clock runs
    Given the controller reports with ID110 or ID120
    Then the clock in the status is a real date and time, and runs

  @DVIB-ID16-1 @disruptive
  Scenario: The counts of a cycle come once
    When new counts have come
    Then asking again at once brings no counts

  @DVIB-ID110-2 @disruptive
  Scenario: A detector is faulty after 15 minutes busy
    Given the controller reports with ID110 or ID120
    And the test detector is switched off
    And a vehicle crosses the test detector
    When the test detector is switched on
    Then the test detector's fault bit becomes 0
    And the test detector's fault bit stays 0 for 14 minutes
    When 2 minutes pass
    Then the test detector's fault bit is 1

  @DVIB-ID110-3 @disruptive
  Scenario: A detector is faulty after 24 hours free
    Given the controller reports with ID110 or ID120
    When a vehicle crosses the test detector
    Then the test detector's fault bit becomes 0
    And the test detector's fault bit stays 0 for 1430 minutes
    When 20 minutes pass
    Then the test detector's fault bit is 1
