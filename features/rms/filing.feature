@disruptive
Feature: Filing and updating service requests
  The interface cannot delete, and a service request may send out a crew. Use a test system.

  Background:
    Given a test fault with these fields:
      | field             | value                              |
      | CONTACTRECORDCODE | 1                                  |
      | UDFCHAR10         | Conformance test                   |
      | NOTES             | CONFORMANCE TEST, NO ACTION NEEDED |
      | STATUSCODE        | O                                  |
      | CONTACTSOURCE     | UTC                                |
      | ORGANIZATIONID    | O1                                 |
      | PRIORITYCODE      | 5                                  |
      | CLASSCODE         | MAINT                              |
      | TYPECODE          | ACT                                |

  @RMS-3.1-1 @RMS-3.2-1
  Scenario: A fault becomes a service request
    When it is filed
    Then the RMS gives it a code

  @RMS-3.1-2
  Scenario: Records are labelled as JSON
    Given it has been filed
    Then the reply has a JSON content type

  @RMS-3.2-2
  Scenario: Two faults of one piece of equipment get two codes
    Given it has been filed
    When another fault is filed
    Then the RMS gives it another code

  @RMS-3.2-3
  Scenario: A service request holds what was filed
    Given it has been filed
    Then its record holds what was sent about the fault

  @RMS-3.2-9
  Scenario: A service request holds the constants
    Given it has been filed
    Then its record holds the constants

  @RMS-3.2-4
  Scenario: Fields hold their full length
    Given its UDFCHAR08 has 80 characters
    And its UDFCHAR10 has 80 characters
    And its NOTES has 200 characters
    When it is filed
    Then its record holds what was sent about the fault

  @RMS-3.2-10
  Scenario: A description in Hebrew holds its full length
    Given its NOTES is "בדיקה בלבד, אין צורך בטיפול \"א\" "
    And its NOTES has 200 characters
    When it is filed
    Then its record holds what was sent about the fault

  Scenario Outline: <field> may be left out
    Given it has no <field>
    When it is filed
    Then the RMS gives it a code

    @RMS-3.2-5
    Examples:
      | field     |
      | UDFCHAR10 |

    @RMS-3.2-11
    Examples:
      | field        |
      | PRIORITYCODE |

  @RMS-3.2-6
  Scenario Outline: Priority <priority> is kept
    Given its PRIORITYCODE is "<priority>"
    When it is filed
    Then its record holds what was sent about the fault

    Examples:
      | priority |
      | 1        |
      | 2        |
      | 3        |
      | 4        |
      | 5        |

  @RMS-3.2-7
  Scenario: An update changes the description
    Given it has been filed
    When its record is got and put back with NOTES as "CONFORMANCE TEST, UPDATED"
    Then its record shows the change

  @RMS-3.2-8
  Scenario: An update changes nothing else
    Given it has been filed
    And another fault has been filed
    When its record is got and put back with NOTES as "CONFORMANCE TEST, UPDATED"
    Then all other fields of both records are as they were

  @RMS-3.2-12
  Scenario Outline: A record without <field> is refused
    Given it has no <field>
    When it is filed
    Then the RMS refuses

    Examples:
      | field              |
      | UDFCHAR08          |
      | EQUIPMENTCODE      |
      | NOTES              |
      | AlertTime          |
      | SERVICEPROBLEMCODE |

  @RMS-3.2-12
  Scenario: A record that is cut off is refused
    When it is filed without its last byte
    Then the RMS refuses

  @RMS-3.2-13
  Scenario Outline: <field> of <length> characters is refused
    Given its <field> has <length> characters
    When it is filed
    Then the RMS refuses

    Examples:
      | field     | length |
      | UDFCHAR08 | 81     |
      | UDFCHAR10 | 81     |
      | NOTES     | 201    |

  @RMS-3.2-14
  Scenario: Priority 6 is refused
    Given its PRIORITYCODE is "6"
    When it is filed
    Then the RMS refuses

  @RMS-3.2-16
  Scenario: An update of a code that does not exist is refused
    When it is put under a code that does not exist
    Then the RMS refuses

  @RMS-3.2-17 @needs:unique-ids
  Scenario: A fault id is filed once
    Given it has been filed
    When it is filed
    Then the RMS refuses, or gives the same code
