Feature: Detectors and stores of type A

  @DVIA-ID10-1 @disruptive
  Scenario: Occupancy is in tenths of a second
    When the test detector is switched on
    Then the test detector's occupancy becomes 10
    When the test detector is switched off
    Then the test detector's occupancy becomes 0

  @DVIA-ID10-2 @disruptive
  Scenario: A broken detector shows its fault
    When the test detector's fault is switched off
    Then the test detector's fault bit changes over to 0
    When the test detector's fault is switched on
    Then the test detector's fault bit changes over to 1

  @DVIA-ID5-1 @disruptive
  Scenario: Gap times survive download and upload
    Then gap times that are sent for the test detector read back, and no others change

  @DVIA-ID11-1 @writes
  Scenario: The journal holds about 200 events
    When the journal is uploaded
    Then it has at most 256 entries

  @DVIA-ID6-1 @disruptive
  Scenario: The counting interval can be set
    Given new counts have come
    When the counting interval is set to 17 s
    And 5 minutes pass
    And the counts are uploaded
    Then the last two records are for 17 s, and stamped that far apart

  @DVIA-ID6-2 @disruptive
  Scenario: An interval below 10 s is not taken
    Given new counts have come
    When the counting interval is set to 5 s
    And 5 minutes pass
    And the counts are uploaded
    Then no record is for less than 10 s

  @DVIA-ID16-1 @disruptive
  Scenario: The record of a broken detector says so
    When the test detector's fault is switched on
    And 10 minutes pass
    And the counts are uploaded
    And new counts have come
    Then the test detector's last record has count 255 or occupancy 101

  @DVIA-ID6-3 @disruptive
  Scenario: The store keeps the last 1,200 records
    Given new counts have come
    When the counting interval is set to 10 s
    And 4 hours pass
    And the counts are uploaded
    Then there are 1080 to 1320 records, and the newest is among them
