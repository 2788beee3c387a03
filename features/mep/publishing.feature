@disruptive
Feature: Publishing
  What the sign showed before is put back after each scenario.

  @needs:text
  Rule: Pages of text

    Background:
      Given the sign has the field "VIS_EXTENSIBLE"

    @MEP-10-6
    Scenario: Two pages are shown in turn
      When these pages are published:
        | page | seconds | lamps |
        | TEST | 2       | off   |
        | ONLY | 4       | off   |
      Then the sign shows that

    @MEP-10-9
    Scenario: A page of no duration is passed over
      When these pages are published:
        | page  | seconds | lamps |
        | WRONG | 0       | off   |
        | TEST  | 3       | off   |
      Then the sign shows that

    @MEP-10-10 @needs:lamps
    Scenario: A page makes the lamps flash
      When these pages are published:
        | page | seconds | lamps |
        | TEST | 3       | on    |
      Then the sign shows that

    @MEP-10-11
    Scenario: A page is given by its code
      When the page "TEST" is stored, and published by its code with a length of 0
      Then the sign shows that

    @MEP-10-7
    Scenario: No elements blank the sign
      Given the sign is showing "TEST"
      When the publication "00" is sent
      Then the sign is blank

    @MEP-10-8
    Scenario: No pages blank an element
      Given the sign is showing "TEST"
      When its element is published without pages
      Then the sign is blank

    @MEP-9-9
    Scenario: The status follows what is published
      Given the sign has the field "PUBLICATION_STATUS"
      When the page "TEST" is published
      Then the publication status is 0
      When the publication "00" is sent
      Then the publication status is 3

    @MEP-9-10
    Scenario: The sign goes blank when its master falls silent
      Given the sign has the field "PUBLICATION_STATUS"
      And the sign has the field "VISUALIZATION_TIMEOUT_SECS_1"
      And the sign is showing "TEST"
      When the field "VISUALIZATION_TIMEOUT_SECS_1" is set to "5"
      Then the publication status is 0
      When 8 seconds pass
      Then the publication status is 2

  @MEP-10-4 @needs:text
  Scenario: VIS_ALPHA shows a page
    Given the sign has the field "VIS_ALPHA"
    When the page "TEST" is written to VIS_ALPHA
    Then the sign shows that

  @needs:pictures
  Rule: Pictures

    @MEP-10-5
    Scenario: VIS_GRAPH takes a picture
      Given the sign has the field "VIS_GRAPH"
      When a picture is written to VIS_GRAPH
      Then it gets no error

    @MEP-13-1
    Scenario: A picture that is one byte short is refused
      Given the sign has the field "VIS_EXTENSIBLE"
      When a picture that is one byte short is offered
      Then it gets an error

    @MEP-13-2
    Scenario: An empty buffer blanks a picture
      Given the sign has the field "VIS_EXTENSIBLE"
      And the sign is showing a picture
      When its element is published with an empty buffer
      Then the sign is blank

  Rule: HTML

    @MEP-10-12
    Scenario: A stored HTML page is published
      Given the sign has the field "VIS_HTML_PAGES"
      And an HTML page in a buffer of type 10
      When that buffer is published as HTML for 200 seconds
      Then the operation returns "00"

    @MEP-10-13
    Scenario: A missing HTML page is reported
      Given the sign has the field "VIS_HTML_PAGES"
      And an empty buffer of type 10
      When that buffer is published as HTML for 200 seconds
      Then the operation returns "01"

    @MEP-10-15
    Scenario: Files for HTML pages are taken
      Given the sign has the field "HTML_DATA"
      When a file "roadworthy.txt" of 5000 bytes is uploaded
      Then it gets no error
