Feature: A central system

  @DVIC-link-1 @DVIC-link-2 @DVIC-link-3 @DVIC-ID1-1 @read-only
  Scenario: Frames and messages are as their tables say
    When the central is served for 8 requests
    Then its frames were sound, and for this controller

  @DVIC-link-8 @read-only
  Scenario: The central polls
    When the central is served for 8 requests
    Then it has asked for data

  @DVIC-link-4 @read-only
  Scenario: The frame count bit alternates
    When the central is served for 8 requests
    And the central uses the frame count bit
    Then it alternated that bit from each answered request to the next

  @DVIC-link-5 @read-only
  Scenario: A retry keeps its frame count bit
    When the central is served for 4 requests
    And the central uses the frame count bit
    Then a request whose reply is lost is repeated as it was, or the link is started anew

  @DVIC-ID10-1 @read-only
  Scenario: The central shows the running plan
    When the controller reports plan 3, in sound frames
    Then the central shows plan 3
    When the controller reports plan 7, in sound frames
    Then the central shows plan 7

  @DVIC-link-7 @read-only
  Scenario: A damaged status is not believed
    Given the controller reports plan 3, in sound frames
    When the controller reports plan 5, in damaged frames
    Then the central does not show plan 5

  @DVIC-ID1-2 @writes
  Scenario: An ordered plan reaches the controller
    When plan 4 is ordered in the central
    Then the controller gets an ID1 that makes it run plan 4

  @DVIC-ID1-3 @writes
  Scenario: An order to blink reaches the controller
    When blinking is ordered in the central
    Then the controller gets an ID1 that makes its main node blink

  @DVIC-link-6 @read-only
  Scenario: The central starts the link anew after an outage
    Given the central is served for 6 requests
    When the controller is silent until the central asks for the status of the link
    Then the central resets the link before it sends or asks for data
