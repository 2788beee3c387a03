Feature: Conflicts and clearance

  Background:
    Given all signal groups are red

  @CIF-4.3.1-6 @disruptive
  Scenario: A green keeps every conflicting group red
    When each group is green while all that conflict with it are asked for green
    Then no group is green while a conflicting one is green or yellow

  @CIF-4.3.1-6 @disruptive
  Scenario: Of two conflicting requests in one round, only one is granted
    When each pair of conflicting groups is asked for green in the same round
    Then no group is green while a conflicting one is green or yellow

  @CIF-4.3.1-7 @disruptive
  Scenario: Every clearance time is kept
    When each group hands over to each that conflicts with it
    Then every green waits for the clearance time from the end of yellow

  @CIF-4.3.2-1 @disruptive
  Scenario: Clearance starts when an extended yellow ends
    When each group hands over to a conflicting one, with its yellow extended
    Then every green waits for the clearance time from the end of yellow

  @CIF-4.3.1-8 @disruptive
  Scenario: The guaranteed clearance holds when the clearance times are set to zero
    When the application sets every clearance time in the interface to zero
    And each group hands over to each that conflicts with it
    Then every green waits for the guaranteed clearance time

  @CIF-5.11-1 @disruptive
  Scenario: CIF_OT decides which clearance times count
    When the application lengthens a clearance time in the interface
    And the two groups of that clearance time follow each other
    Then the clearance follows the interface only if CIF_OT says so

  @CIF-4.3-1 @disruptive
  Scenario: An application gone wild does not trip the controller
    When the application asks for colours at random
    Then the controller stays in control and keeps every rule
