@read-only
Feature: The intergreen matrix

  Background:
    Given the design has been read

  @UJF-MATRIX-1
  Scenario: The matrix is two-sided
    Then every conflict has both directions
    And the report draws the matrix

  @UJF-MATRIX-2
  Scenario: The matrix covers the calculations
    Then no intergreen is below its calculated time

  @UJF-MATRIX-3
  Scenario: Results follow from the raw values
    Then no result is below its raw value, rounded down
