package itc3

// The room that the map has.
const (
	MaxPlans      = 32
	MaxSituations = 16
	MaxGroups     = 96
	MaxDetectors  = 352
	MaxInputs     = 128
	MaxOutputs    = 128
	MaxFlags      = 1024
	MaxMemory     = 250
	MaxLogEntries = 200
)

// VersionRegister is the only input register: the layout's major version, then its minor.
const VersionRegister = 0xFFFF

// LayoutVersion is what a controller reports there. Layout 2.1 calls itself 2.0.
const LayoutVersion = 0x0200

const logEntrySize = 8

var (
	dateFields = []field{high(0, Year), low(0, Month), high(1, Day), low(1, Hour), high(2, Minute), low(2, Second)}
	logLayout  = rows("entry", MaxLogEntries, logEntrySize, record(append(dateFields,
		word(3, ErrorCode), word(4, ErrorInfo1), word(5, ErrorInfo2), word(6, ErrorInfo3), word(7, ErrorInfo4))...,
	)).after(1, word(0, LogCount))

	blockParameters = packed(BlockParameter, 240, 8)
	planParameters  = rows("plan", MaxPlans, 124, packed(PlanParameter, 248, 8))
	planConfig      = rows("plan", MaxPlans, 5, record(
		word(0, PlanType), high(1, StartStage), low(1, RestStage), word(2, ShutdownStage), low(3, PlanCycle), high(4, CycleOffset)))
	planGroups = rows("plan", MaxPlans, 384, rows("group", MaxGroups, 4, record(
		high(0, MaxMinGreen), low(0, MaxGreen), high(1, AuxTime), low(1, PastEndGreen),
		high(2, PrivilegeTime), low(2, OrderMode), high(3, SequenceLogic), low(3, StageLogic))))
	stageLogics = rows("stage logic", 16, 384, rows("group", MaxGroups, 4, record(
		high(0, RequestStages), low(0, PrimaryStages), low(1, NoRequestStages))))
	calendar = rows("day set", 32, 2, record(high(0, DaySetX), low(0, DaySetY), low(1, DaySetZ))).after(6,
		low(0, DaylightSaving), high(1, SummerBeginX), low(1, SummerBeginY), low(2, SummerBeginZ),
		high(3, SummerEndX), low(3, SummerEndY), low(4, SummerEndZ), low(5, LongSaturday), high(5, SpecialDays))
	timetables = rows("timetable", 32, 96, rows("entry", 32, 3, record(
		word(0, TimetableFunction), word(1, TimetableHour), high(2, TimetableMinute), low(2, TimetableSecond))))
	timetableActions = packed(TimetableAction, 128, 16)
)

// groupTimes starts at offset: reading has the signal type before them, writing has not.
func groupTimes(offset int) []field {
	return []field{
		high(offset, RedYellow), low(offset, MinGreen), high(offset+1, GreenFlash), low(offset+1, MinYellow),
		high(offset+2, VarYellow), low(offset+2, MinRed),
	}
}

// annualTables has 193 registers to a table when read and 192 when written, so the last
// of the 96 entries cannot be written whole, and is left out there.
func annualTables(stride int) layout {
	entry := record(word(0, AnnualFunction), high(1, AnnualMonth), low(1, AnnualDay))
	return rows("annual table", 11, stride, rows("entry", (stride-1)/2, 2, entry).after(1, word(0, AnnualYear)))
}

// ReadMap is the holding registers as they are read. Where the overview in §1.2.3 and a
// block's description disagree on its size, the overview holds and the rest is reserved.
var ReadMap = Map{
	{"detector log", "1.2.5.1", 0, 1601, logLayout},
	{"lamp log", "1.2.5.1", 1601, 1601, logLayout},
	{"general log", "1.2.5.1", 3202, 1601, logLayout},
	{"event log", "1.2.5.1", 4803, 1601, logLayout},
	{"plan log", "1.2.5.1", 6404, 1601, logLayout},
	{"alarm status", "1.2.5.2", 8005, 1, record(field{AlarmState, 0, 0, 2}, field{LampError, 0, 2, 1}, field{AnyDetector, 0, 3, 1})},
	{"backplane id", "1.2.5.3", 8006, 1, record(word(0, BackplaneID))},
	{"logical address", "1.2.5.4", 8007, 1, record(word(0, Address))},
	{"numbers of plans and situations", "1.2.5.5", 8008, 1, record(high(0, Situations), low(0, Plans))},
	{"numbers of groups and detectors", "1.2.5.6", 8009, 1, record(high(0, Detectors), low(0, Groups))},
	{"date and time", "1.2.5.7", 8010, 5, record(dateFields...)},
	{"current plan", "1.2.5.8", 8015, 1, record(low(0, CurrentPlan), high(0, PlanFrom))},
	{"current situation", "1.2.5.9", 8016, 1, record(low(0, Situation), high(0, SituationBy))},
	{"mode and control status", "1.2.5.10", 8017, 1, record(low(0, LocalCentral), high(0, Control))},
	{"coordination status", "1.2.5.11", 8018, 1, record(low(0, Coordination), high(0, Timing))},
	{"cycle counters", "1.2.5.12", 8019, 1, record(low(0, BaseCounter), high(0, PlanCounter))},
	{"cycle length", "1.2.5.13", 8020, 1, record(high(0, CycleLength))},
	{"stages", "1.2.5.14", 8021, 1, record(low(0, Stage), high(0, NextStage))},
	{"group status", "1.2.5.15", 8022, 48, packed(GroupStatus, MaxGroups, 4)},
	{"detector status", "1.2.5.16", 8070, 22, packed(DetectorActive, MaxDetectors, 1)},
	{"detector errors", "1.2.5.17", 8092, 22, packed(DetectorError, MaxDetectors, 1)},
	{"detector counts", "1.2.5.21", 8114, 352, rows("detector", MaxDetectors, 1, record(low(0, Volume), high(0, Occupancy)))},
	{"software flags", "1.2.5.18", 8466, 64, packed(Flag, MaxFlags, 1)},
	{"memory registers", "1.2.5.19", 8530, 250, packed(Memory, MaxMemory, 16)},
	{"hardware inputs", "1.2.5.20", 8780, 8, packed(Input, MaxInputs, 1)},
	{"control block parameters", "1.2.5.22", 8788, 120, blockParameters},
	{"plan parameters", "1.2.5.23", 8908, 3968, planParameters},
	{"plan configuration", "1.2.5.24", 12876, 160, planConfig},
	{"plan group configuration", "1.2.5.25", 13036, 12288, planGroups},
	{"group configuration", "1.2.5.26", 25324, 384, rows("group", MaxGroups, 4, record(append(groupTimes(1), word(0, SignalType))...))},
	{"stage logics", "1.2.5.27", 25708, 6144, stageLogics},
	{"calendar", "1.2.5.28", 31852, 70, calendar},
	{"timetables", "1.2.5.29", 31922, 3072, timetables},
	{"annual tables", "1.2.5.30", 34994, 2123, annualTables(193)},
	{"timetable actions", "1.2.5.31", 37117, 128, timetableActions},
}

// WriteMap is the holding registers as they are written.
var WriteMap = Map{
	{"date and time", "1.2.6.1", 0, 3, record(dateFields...)},
	{"plan and situation", "1.2.6.2", 3, 1, record(high(0, Situation), low(0, CurrentPlan))},
	{"cycle length and fixed time", "1.2.6.3", 4, 1, record(high(0, FixedTime), low(0, CycleLength))},
	{"control mode", "1.2.6.4", 5, 1, record(low(0, ControlMode))},
	{"digital outputs", "1.2.6.5", 6, 8, packed(Output, MaxOutputs, 1)},
	{"software flags", "1.2.6.6", 14, 128, rows("flag byte", MaxFlags/8, 1, record(high(0, FlagMask), low(0, FlagValues)))},
	{"memory registers", "1.2.6.7", 142, 250, packed(Memory, MaxMemory, 8)},
	{"forced detectors", "1.2.6.8", 392, 176, packed(Forcing, MaxDetectors, 8)},
	{"control block parameters", "1.2.6.9", 568, 120, blockParameters},
	{"plan parameters", "1.2.6.10", 688, 3968, planParameters},
	{"plan configuration", "1.2.6.11", 4656, 160, planConfig},
	{"plan group configuration", "1.2.6.12", 4816, 12288, planGroups},
	{"group configuration", "1.2.6.13", 17104, 288, rows("group", MaxGroups, 3, record(groupTimes(0)...))},
	{"stage logics", "1.2.6.14", 17392, 6144, stageLogics},
	{"calendar", "1.2.6.15", 23536, 70, calendar},
	{"timetables", "1.2.6.16", 23606, 3072, timetables},
	{"annual tables", "1.2.6.17", 26678, 2112, annualTables(192)},
	{"timetable actions", "1.2.6.18", 28790, 128, timetableActions},
}

// The first registers of blocks that are more than stored values.
const (
	readStatus    = 8005
	readDate      = 8010
	readGroups    = 8022
	readDetectors = 8070
	readErrors    = 8092
	readCounts    = 8114
	readFlags     = 8466
	readInputs    = 8780
	readStored    = 8788

	writeDate    = 0
	writePlan    = 3
	writeCycle   = 4
	writeMode    = 5
	writeOutputs = 6
	writeFlags   = 14
	writeForcing = 392
)
