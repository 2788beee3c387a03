Feature: Detectors and selective detection

  @CIF-5.2.3-1 @CIF-5.10-1 @writes
  Scenario: A detector shows in bit 0
    Given a detector is free and sound
    When the detector becomes occupied
    Then bit 0 of its input becomes 1
    When the detector becomes free
    Then bit 0 of its input becomes 0
    And every change of CIF_IS came with its flag

  @CIF-5.2.3-2 @writes
  Scenario: A broken detector shows in bit 1
    Given a detector is free and sound
    When the detector breaks
    Then bit 1 of its input becomes 1

  @CIF-5.10-2 @writes
  Scenario: A pulse waits until the application has read it
    Given a detector is free and sound
    And the application stops reading
    When a vehicle passes the detector
    Then bit 0 of its input stays 1
    When the application resumes reading
    Then bit 0 of its input becomes 0

  # Class 2 is a lorry, and 0x53 is 83.
  @CIF-5.2.3-3 @writes
  Scenario: A speed detector reports speed and class
    When a lorry passes the speed detector at 83 km/h
    Then the speed input reads 0x0253

  @CIF-5.9-1 @CIF-5.10-7 @writes
  Scenario: A bus shows in the selective detection buffer
    When 1 bus of line 346 reports in
    Then CIF_DSI shows category 1 and line 346
    And each of them came with CIF_DSIWIJZ

  @CIF-5.9-2 @writes
  Scenario: Buses that report together are all passed on
    When 5 buses of line 346 report in
    Then the application gets each of them once, in order

  # Table 1 has no such value for the position and the time, elements 20 to 33.
  @CIF-5.9-3 @writes
  Scenario: A selective message stands for one round
    When 1 bus of line 346 reports in
    Then in the next round CIF_DSI says no information in elements "0 1 2 3 4 5 6 7 8 9 10 11 13 14 15 16 17 18 19 34 35"

  @CIF-5.9-4 @writes
  Scenario: Without a vehicle the speed is 99
    When 1 bus of line 346 reports in
    Then in the next round CIF_DSI says no information in elements "12"
