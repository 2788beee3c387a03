Feature: What our city asks of a car park

  @read-only
  Scenario: The telpunt is in order
    When the telpunt is polled
    Then the status is "OK"
