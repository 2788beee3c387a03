package itc3

// Names of what the controller reports or is commanded.
const (
	LogCount     Name = "entries"
	ErrorCode    Name = "error code"
	ErrorInfo1   Name = "info 1"
	ErrorInfo2   Name = "info 2"
	ErrorInfo3   Name = "info 3"
	ErrorInfo4   Name = "info 4"
	Year         Name = "year"
	Month        Name = "month"
	Day          Name = "day"
	Hour         Name = "hour"
	Minute       Name = "minute"
	Second       Name = "second"
	AlarmState   Name = "alarm"
	LampError    Name = "lamp error"
	AnyDetector  Name = "any detector error"
	BackplaneID  Name = "backplane id"
	Address      Name = "logical address"
	Situations   Name = "situations"
	Plans        Name = "plans"
	Detectors    Name = "detector logics"
	Groups       Name = "groups"
	CurrentPlan  Name = "current plan"
	PlanFrom     Name = "plan source"
	Situation    Name = "current situation"
	SituationBy  Name = "situation source"
	LocalCentral Name = "local or central"
	Control      Name = "control status"
	Coordination Name = "coordination"
	Timing       Name = "fixed time or dimming"
	BaseCounter  Name = "base cycle counter"
	PlanCounter  Name = "plan cycle counter"
	CycleLength  Name = "cycle length"
	Stage        Name = "current stage"
	NextStage    Name = "next stage"
	FixedTime    Name = "fixed time"
	ControlMode  Name = "control mode"

	GroupStatus    Name = "group"             // by group
	DetectorActive Name = "detector"          // by detector
	DetectorError  Name = "error of detector" // by detector
	Volume         Name = "count"             // by detector
	Occupancy      Name = "occupancy"         // by detector
	Forcing        Name = "forced detector"   // by detector
	Input          Name = "input"             // by input
	Output         Name = "output"            // by output
	FlagMask       Name = "mask"              // by eight flags
	FlagValues     Name = "values"            // by eight flags
)

// Names of parameters: values that read back as they were written.
const (
	Flag           Name = "flag"                    // by flag
	Memory         Name = "memory register"         // by register
	BlockParameter Name = "control block parameter" // by parameter
	PlanParameter  Name = "parameter"               // by plan and parameter

	// By plan.
	PlanType      Name = "plan type"
	StartStage    Name = "start-up stage"
	RestStage     Name = "rest stage"
	ShutdownStage Name = "shutdown stage"
	PlanCycle     Name = "plan cycle"
	CycleOffset   Name = "cycle offset"

	// By plan and group.
	MaxMinGreen   Name = "max min green"  // seconds
	MaxGreen      Name = "max green"      // seconds
	AuxTime       Name = "aux time"       // tenths
	PastEndGreen  Name = "past-end green" // tenths
	PrivilegeTime Name = "privilege time" // seconds
	OrderMode     Name = "start/stop order mode"
	SequenceLogic Name = "sequence logic"
	StageLogic    Name = "stage logic number"

	// By group; the times in tenths of a second. The signal type can only be read.
	SignalType Name = "signal type"
	RedYellow  Name = "red/yellow"
	MinGreen   Name = "min green"
	GreenFlash Name = "green flash"
	MinYellow  Name = "min yellow"
	VarYellow  Name = "var yellow"
	MinRed     Name = "min red"

	// By stage logic and group.
	RequestStages   Name = "request stages"
	PrimaryStages   Name = "primary stages"
	NoRequestStages Name = "no-request stages"

	DaylightSaving Name = "daylight saving"
	SummerBeginX   Name = "daylight saving begin x"
	SummerBeginY   Name = "daylight saving begin y"
	SummerBeginZ   Name = "daylight saving begin z"
	SummerEndX     Name = "daylight saving end x"
	SummerEndY     Name = "daylight saving end y"
	SummerEndZ     Name = "daylight saving end z"
	LongSaturday   Name = "long Saturday"
	SpecialDays    Name = "special days"

	// By day set.
	DaySetX Name = "x"
	DaySetY Name = "y"
	DaySetZ Name = "z"

	// By timetable and entry.
	TimetableFunction Name = "timetable function"
	TimetableHour     Name = "at hour"
	TimetableMinute   Name = "at minute"
	TimetableSecond   Name = "at second"

	AnnualYear Name = "for year" // by annual table

	// By annual table and entry.
	AnnualFunction Name = "annual function"
	AnnualMonth    Name = "in month"
	AnnualDay      Name = "on day"

	TimetableAction Name = "timetable action" // by action
)
