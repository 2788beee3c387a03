Feature: A telpunt that is away

  @TELC-2-6 @writes
  Scenario: Polling goes on after a lost answer
    When the next poll is not answered
    Then the collector polls
