package timing_test

import (
	"encoding/xml"
	"slices"
	"testing"

	"github.com/roadworthy/roadworthy/reference/junction"
	"github.com/roadworthy/roadworthy/steps/internal/timing"
)

func TestBarsAreClippedAndTextStaysText(t *testing.T) {
	row := timing.Row{Name: "<a>&\x01"}
	row.Actual.Add(0, junction.Green)
	row.Actual.Add(150, junction.Yellow)
	marks := []timing.Mark{{From: 10, To: 20, Text: "outside"}, {From: 120, To: 150, Text: "</svg>"}}
	type rect struct {
		Width string `xml:"width,attr"`
		Fill  string `xml:"fill,attr"`
	}
	var svg struct {
		Rects []rect   `xml:"rect"`
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(timing.Diagram{From: 100, To: 200, Rows: []timing.Row{row}, Marks: marks}.Figure().Data, &svg); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(svg.Texts, "1. </svg>") || !slices.Contains(svg.Rects, rect{"420", "#2e9e4f"}) {
		t.Errorf("want one mark, and green over half of 840 pixels: %+v", svg)
	}
}
