Feature: Parameters

  @CIF-5.10-8 @writes
  Scenario: A change by the application is acknowledged
    When the application changes a parameter in each buffer
    Then the process control resets both parameter flags to -1
    And both buffers hold the changed values

  @CIF-5.8-1 @writes
  Scenario: A change at the controller reaches the application
    When parameter 2 of buffer 1 is changed at the controller's terminal
    Then the application finds the new values in buffer 1, with the flag at 2
    When parameter 3 of buffer 2 is changed at the controller's terminal
    Then the application finds the new values in buffer 2, with the flag at 3

  @CIF-5.10-9 @writes
  Scenario: Several unread changes are flagged as several
    Given the application stops reading
    When parameter 0 of buffer 1 is changed at the controller's terminal
    And parameter 1 of buffer 1 is changed at the controller's terminal
    Then the application finds the new values in buffer 1, with the flag at -2

  @CIF-5.1.4-3 @disruptive
  Scenario: Changed parameters outlive a restart
    When the application changes a parameter in each buffer
    And the controller is restarted
    Then both buffers hold the changed values
