Feature: Plans, journal, clock and counts
  An upload is asked for with ID1, which is also a command. So even reading these needs a
  controller that runs on its own, and leave to write.

  Background:
    Given the controller runs on its own

  @DVI-ID1-1 @disruptive
  Scenario: The central chooses the plan
    Given the central takes the lead
    And the central sends a pulse whenever the controller waits
    When the central asks for another plan
    Then the controller changes over to that plan

  @DVI-ID14-1 @writes
  Scenario: A plan can be uploaded
    Then the parameters of the running plan are uploaded

  @DVI-ID14-2 @writes
  Scenario: The running plan makes sense
    When the parameters of the running plan are uploaded
    Then they make sense

  @DVI-ID4-1 @writes
  Scenario: A plan survives download and upload
    Given the parameters of the spare plan are uploaded
    When its "CycleTime" is set to 90 s
    Then the plan reads back with that change and no other
    When its "CycleTime" is set to 100 s
    Then the plan reads back with that change and no other

  @DVI-ID11-1 @writes
  Scenario: The journal can be uploaded
    When the journal is uploaded
    Then each entry has a real date and time

  @DVI-ID16-1 @DVI-ID16-2 @disruptive
  Scenario: Counts come in three parts
    When new counts have come
    Then they came in three parts, for detectors 1 to 22
    And each occupancy is a percentage, or a code for a fault

  @DVI-ID16-3 @disruptive
  Scenario: Vehicles are counted
    Then 3 vehicles that cross the test detector are counted

  @DVI-ID5-3 @disruptive
  Scenario: The counts can be cleared
    Then counts that are cleared before they are uploaded never come

  @DVI-ID5-2 @disruptive
  Scenario: The clock can be set
    When the clock is set with the bytes "FF 07 11 2D 09 1C 0B 1F 05"
    Then the controller shows the time "2031-11-28 17:45:09"

  @DVI-ID5-1 @disruptive
  Scenario: The journal can be cleared
    Given the journal is uploaded
    When the journal is cleared
    Then none of those entries is left
