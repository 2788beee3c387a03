@read-only
Feature: The worked examples

  @HIER-2-1
  Scenario: Example 1: adaptive by the configuration, and plan 22 by the intersection
    Given the set-up of the examples on Sunday at 16:00
    Then the intersections run:
      | intersection | plan     |
      | 1            | adaptive |
      | 2            | adaptive |
      | 3            | adaptive |
      | 4            | 22       |

  @HIER-3-1
  Scenario: Example 2: the configuration's morning board
    Given the set-up of the examples on Saturday at 07:30
    Then the intersections run:
      | intersection | plan |
      | 1            | 12   |
      | 2            | 14   |
      | 3            | 16   |
      | 4            | 4    |

  @HIER-4-1
  Scenario: Example 3: a gap in the configuration, and the sub-network's evening board
    Given the set-up of the examples on Tuesday at 20:00
    Then the intersections run:
      | intersection | plan     |
      | 1            | 5        |
      | 2            | 5        |
      | 3            | 10       |
      | 4            | adaptive |
