@disruptive
Feature: Counting and resetting
  A parking guidance system shows free spaces by these counts.

  @TEL-2-2
  Scenario: A car that drives in is counted in
    Given the counts have been read
    When a car drives in
    Then 1 more car is counted in, and 0 more out

  @TEL-2-3
  Scenario: A car that drives out is counted out
    Given the counts have been read
    When a car drives out
    Then 0 more cars are counted in, and 1 more out

  @TEL-2-4
  Scenario: A defect shows in the status
    Given the counts have been read
    When the telpunt gets a defect
    Then its status changes

  @TEL-3-2
  Scenario: A reset clears the counts
    Given the telpunt has counted cars in and out
    When the telpunt is reset
    Then all counts are zero

  @TEL-3-1
  Scenario: A reset is answered in time
    When the telpunt is reset
    Then each answer came within ten seconds

  @TEL-5.2-1
  Scenario: The reset of the specification's example gets its answer
    When the example "1,71,2,RESET,0x50" is sent
    Then the answer is the example "1,71,2,ACK,0x4C"
