Feature: Signal groups

  Background:
    Given all signal groups are red

  @CIF-4.3.1-1 @disruptive
  Scenario: Green lasts its guaranteed time although the application drops it
    When each group is asked for green, and for red right after
    Then every green lasts its guaranteed time

  @CIF-4.3.1-2 @CIF-4.3.1-3 @CIF-5.2.2-1 @disruptive
  Scenario: Yellow follows green although the application asks for red
    When each group is asked for green, and for red right after
    Then every green is followed by yellow, and then by red
    And every yellow lasts its guaranteed time
    And CIF_WUS holds defined codes only

  @CIF-4.3.1-4 @CIF-4.3.1-10 @disruptive
  Scenario: The application can extend yellow, but only to its maximum
    When each group is asked for green, and then for yellow without end
    Then every yellow lasts as long as it is asked for, up to its maximum
    And no yellow outlasts its maximum time

  @CIF-4.3.1-5 @disruptive
  Scenario: Red lasts its guaranteed time although green is wanted again
    When each group is asked for green again as soon as its green has ended
    Then every red lasts its guaranteed time

  @CIF-4.3.1-9 @disruptive
  Scenario: Green goes on while it is asked for
    When each group is asked for green for longer than its guaranteed time
    Then every green lasts as long as it is asked for

  @CIF-4.3.1-11 @disruptive
  Scenario: A red group stays red when yellow is asked for
    When each group is asked for yellow while it is red
    Then no group turns green unasked

  @CIF-4.2-1 @CIF-4.2-2 @CIF-5.10-3 @disruptive
  Scenario: Requests are realised and reported at once
    When each group is asked for green, and for red right after
    Then every green starts as soon as the rules allow
    And every green and yellow ends as soon as the rules allow
    And every change of CIF_WUS came with its flag
