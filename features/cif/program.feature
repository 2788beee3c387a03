Feature: The program and its states

  @CIF-5.1.4-1 @read-only
  Scenario: The application is initialised before it runs
    Then the application was first called with CIF_INIT

  @CIF-6.2-1 @read-only
  Scenario: The application runs ten times a second
    Given the controller is in control
    Then the application is called every tenth of a second

  @CIF-4.1-2 @CIF-5.10-5 @disruptive
  Scenario: Other outputs are realised
    Given the controller is in control
    When the other outputs are switched on and off
    Then CIF_WUS follows each of them
    And the process control resets CIF_GUSWIJZ

  @CIF-5.10-6 @disruptive
  Scenario: The wanted program state is read
    When the application asks for control
    Then the process control resets CIF_GPSWIJZ

  @CIF-5.3.2-1 @CIF-5.10-4 @disruptive
  Scenario: The program state is reported
    Given the controller is in control
    When the controller is switched to flashing at its panel
    Then CIF_WPS reports flashing
    When the controller is switched to control at its panel
    Then CIF_WPS reports control
    And every change of CIF_WPS came with its flag

  @CIF-4.1-1 @disruptive
  Scenario: A flashing controller ignores requests
    Given the controller is flashing
    When the application asks for a green
    Then no group turns green

  @CIF-5.3.2-2 @disruptive
  Scenario: Starting up goes through yellow and all red
    Given the controller is flashing
    When the controller is switched to control at its panel
    Then CIF_WPS reports control
    And it went through yellow and all red

  @CIF-5.3.1-1 @needs:state-requests @disruptive
  Scenario: The application can ask for flashing
    Given the controller is in control
    When the application asks for flashing
    Then CIF_WPS reports flashing
    When the application asks for control
    Then CIF_WPS reports control

  @CIF-5.3.2-3 @needs:error-bits @disruptive
  Scenario: An undefined colour is reported
    Given the controller is in control
    When the application asks for the undefined colour 9
    Then CIF_WPS reports an undefined code

  @CIF-5.1.4-2 @disruptive
  Scenario: An application that fails is not called again
    When the application returns an error
    Then the application is not called again
    When the controller is restarted
    Then the application was first called with CIF_INIT
