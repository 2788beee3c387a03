Feature: The system clock

  @CIF-5.7-3 @read-only
  Scenario: The counters start again at 0
    When the clock is watched until both counters have passed 32767
    Then both counters kept pace with the bench's clock

  @CIF-5.7-1 @read-only
  Scenario: The clock holds a date and time
    When the clock is watched for 1.5 s
    Then it showed a real date and time with the right weekday, and ran

  @CIF-5.7-2 @read-only
  Scenario: The counters count seconds and tenths
    When the clock is watched for 10 s
    Then both counters kept pace with the bench's clock
