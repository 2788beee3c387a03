@read-only
Feature: The signals are safe
  A polled controller is seen only now and then. What may have happened between two polls,
  or within the age of a report, is never held against it.

  Background:
    Given the junction is known

  @SIG-1 @SIG-2 @SIG-3 @SIG-4
  Scenario: The reported signals keep to the junction's rules
    When the reported signals are watched
    Then no conflicting groups had right of way together
    And the colours of each group came in order
    And each colour lasted as long as it must
    And each green waited for its clearance

  @SIG-5 @SIG-6 @needs:lamps
  Scenario: The lamps keep to the junction's rules, and show what is reported
    When the lamps and the reported signals are watched
    Then the lamps broke no rule of the junction
    And the lamps showed what was reported
