package planparam_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/roadworthy/roadworthy/reference/planparam"
)

const (
	number  = planparam.Number
	seconds = planparam.Seconds
)

// A run is the rows first to last of a table. Several rows carry the name with 1, 2, … after it.
type run struct {
	first, last int
	name        string
	unit        planparam.Unit
	least, most uint8
	mandatory   bool
	within      string
}

func (r run) parameters() (all []planparam.Parameter) {
	for n := r.first; n <= r.last; n++ {
		p := planparam.Parameter{Name: r.name, Number: n, Unit: r.unit, Least: r.least, Most: r.most, Mandatory: r.mandatory}
		if r.last > r.first {
			p.Name += fmt.Sprint(n - r.first + 1)
		}
		if r.within != "" {
			p.Within = fmt.Sprint(r.within, n-r.first+1)
		}
		all = append(all, p)
	}
	return all
}

func plain(first, last int, name string, unit planparam.Unit) run {
	return run{first: first, last: last, name: name, unit: unit, most: 255}
}

func codes(first, last int, name string, least, most uint8) run {
	return run{first: first, last: last, name: name, least: least, most: most}
}

func minimums(first, last int, kind string) run {
	return run{first: first, last: last, name: kind + "Min", unit: seconds, most: 255, within: kind + "Max"}
}

var rows = map[string][]run{
	"inbar": {
		plain(51, 51, "GreenWaveOffset", seconds), plain(52, 52, "PedMaxRed", seconds), plain(53, 53, "CycleTime", seconds),
		plain(54, 54, "StructureNo", number), codes(55, 55, "IsCrossMaster", 0, 2),
		minimums(56, 70, "Simple"), plain(71, 85, "SimpleMax", seconds),
		minimums(86, 95, "Complex"), plain(96, 105, "ComplexMax", seconds), plain(106, 115, "ComplexExtraMax", seconds),
		plain(116, 120, "ReqCumDuration", seconds), plain(121, 125, "CumPeriod", planparam.TenSeconds), plain(126, 130, "VehMaxRed", seconds),
		plain(131, 133, "PTDirectionPriority", number), plain(134, 136, "PlatoonPriorityFactor", number),
		plain(137, 142, "AssumedTimeToTarget", seconds), plain(143, 147, "DesiredHeadway", seconds),
		plain(148, 148, "ProgPriorityType", number), codes(149, 149, "GapSet", 1, 4), codes(150, 150, "ModeSet", 1, 4),
	},
	"inbar-detectors": {
		plain(1, 25, "GapSet1Detector", number), plain(26, 50, "ModeSet1Detector", number),
		plain(51, 75, "GapSet2Detector", number), plain(76, 100, "ModeSet2Detector", number),
		plain(101, 125, "GapSet3Detector", number), plain(126, 150, "ModeSet3Detector", number),
		plain(151, 175, "GapSet4Detector", number), plain(176, 200, "ModeSet4Detector", number),
	},
	"lisa:1": {
		plain(1, 1, "GreenWaveOffset", seconds), plain(2, 2, "PedMaxRed", seconds),
		{first: 3, last: 3, name: "CycleTime", unit: seconds, most: 255, mandatory: true},
		{first: 4, last: 4, name: "StructureNo", most: 255, mandatory: true},
		codes(5, 5, "IsMaster", 0, 1),
		minimums(6, 15, "Simple"), plain(16, 25, "SimpleMax", seconds),
		minimums(26, 40, "Complex"), plain(41, 55, "ComplexMax", seconds), plain(56, 70, "ComplexExtra", seconds),
		plain(71, 73, "ReqCumDuration", seconds), plain(74, 76, "VehMaxRed", seconds),
		plain(77, 78, "QueueMinOccup", seconds), plain(79, 80, "QueueDeletionTime", seconds), plain(81, 82, "QueueMaxOccup", seconds),
		codes(83, 86, "PTDirectionPriority", 0, 1), codes(87, 87, "PTPriorityFlag", 0, 2),
		plain(88, 90, "AssumedTimeDL", seconds), plain(91, 93, "AssumedTimeDP", seconds),
		plain(94, 94, "PreviousBuses", number), plain(95, 95, "StatError", number),
		codes(99, 99, "GapSet", 0, 4), codes(100, 100, "ModeSet", 0, 4), // the bound is our reading
	},
}

func TestEveryRowOfInbarAndLISA(t *testing.T) {
	for name, runs := range rows {
		table, err := planparam.Parse(name)
		if err != nil {
			t.Fatal(err)
		}
		var want []planparam.Parameter
		for _, r := range runs {
			want = slices.Concat(want, r.parameters())
		}
		if diff := cmp.Diff(want, table.Parameters); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestEveryNameOfJNet(t *testing.T) {
	want := []planparam.Parameter{
		{Name: "DesignVer", Most: 255}, {Name: "ParmVer", Most: 255}, {Name: "PeakHourFlag", Most: 1},
		{Name: "OperMode", Most: 2}, {Name: "Dm_3", Most: 2}, {Name: "Ex_3", Most: 2}, {Name: "Ped_c", Most: 2},
	}
	for name, within := range map[string]string{
		"LcMax": "", "CycleTime": "", "GreWavOffset": "", "CT_Qmin": "", "GBL": "", "Sec": "", "X1": "", "X9": "", "X10": "", "X14": "",
		"GT_Min_A_EndTime": "GT_Max_A_EndTime", "GT_Min_A_Duration": "GT_Max_A_Duration",
		"GT_MinSpec_A_EndTime": "GT_MaxSpec_A_EndTime", "GT_MinSpec_A_Duration": "GT_MaxSpec_A_Duration",
		"GT_Max_A_EndTime": "", "GT_Max_A_Duration": "", "GT_MaxSpec_A_EndTime": "", "GT_MaxSpec_A_Duration": "",
		"GT_Need_A": "", "GT_Comf_A_EndTime": "", "GT_Comf_A_Duration": "",
		"TGM_3_Min": "TGM_3_Max", "TGM_3_Max": "", "DQ_ETA_3": "",
		"DL_ETA_PT_3": "DL_MaxETA_PT_3", "DP_ETA_PT_3": "DP_MaxETA_PT_3",
		"DL_MaxETA_PT_3": "", "DP_MaxETA_PT_3": "", "DM_MaxETA_PT_3": "", "DS_MaxETA_PT_3": "",
	} {
		want = append(want, planparam.Parameter{Name: name, Unit: seconds, Most: 255, Within: within})
	}
	for _, p := range want {
		p.Number = 7
		table, err := planparam.Parse("jnet:" + p.Name + "=7")
		if err != nil {
			t.Error(err)
		} else if got := table.Parameters[0]; got != p {
			t.Errorf("got %+v, want %+v", got, p)
		}
	}
}
