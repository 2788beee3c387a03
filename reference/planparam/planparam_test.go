package planparam_test

import (
	"fmt"
	"testing"

	"github.com/roadworthy/roadworthy/reference/planparam"
)

func TestLISAStartsWhereInbarDoes(t *testing.T) {
	table, err := planparam.Parse("lisa")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int{"CycleTime": 53, "ModeSet": 150} {
		if p, _ := table.Named(name); p.Number != want {
			t.Errorf("%s is number %d, want %d", name, p.Number, want)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		table  string
		values planparam.Values
		want   string
	}{
		{"inbar", planparam.Values{}, "[]"},
		{"inbar", planparam.Values{55: 20, 70: 10, 148: 5, 149: 4}, "[SimpleMin1 20 s is above SimpleMax1 10 s GapSet is 5, not 1 to 4]"},
		{"lisa:1", planparam.Values{3: 1}, "[CycleTime is mandatory, and is 0]"},
		{"jnet:GT_Min_A_Duration=1,GT_Max_A_Duration=2,OperMode=3", planparam.Values{9, 8, 3},
			"[GT_Min_A_Duration 9 s is above GT_Max_A_Duration 8 s OperMode is 3, not 0 to 2]"},
	} {
		table, err := planparam.Parse(c.table)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(table.Check(&c.values)); got != c.want {
			t.Errorf("%s: %s", c.table, got)
		}
	}
}

func TestBadTablesAreRefused(t *testing.T) {
	for _, text := range []string{"", "jnet", "jnet:Cycle=1", "jnet:GBL=251", "jnet:GBL=1,Sec=1", "lisa:152", "inbar:3"} {
		if _, err := planparam.Parse(text); err == nil {
			t.Errorf("%q is taken", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("lisa:151")
	f.Add("jnet:TGM_a_Min=1,TGM_a_Max=250")
	f.Fuzz(func(t *testing.T, text string) {
		if table, err := planparam.Parse(text); err == nil && len(table.Check(&planparam.Values{})) > 0 {
			t.Error("an empty plan is faulted")
		}
	})
}

func ExampleTable_Describe() {
	fmt.Println(planparam.Inbar().Describe(53, 90))
	fmt.Println(planparam.Inbar().Describe(121, 50))
	// Output:
	// CycleTime 90 s
	// CumPeriod1 500 s
}
