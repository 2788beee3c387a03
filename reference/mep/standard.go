package mep

import "strconv"

// The fields that do more than hold a value. [Table.Find] has the others by name.
const (
	Status              Code = 0
	HardwareModel       Code = 1
	FirmwareModel       Code = 2
	FirmwareVersion     Code = 3
	FirmwareRelease     Code = 4
	DeviceID            Code = 10
	DeviceDescription   Code = 11
	FirmwareBuffer      Code = 100
	ApplyFirmware       Code = 101
	Reset               Code = 102
	SwitchOff           Code = 103
	AttachedFirmware1   Code = 131
	AttachedChecksum1   Code = 151
	MACAddress1         Code = 161
	MACAddress2         Code = 162
	VisAlpha            Code = 1001
	VisGraph            Code = 1002
	VisExtensible       Code = 1006
	VisHTMLPages        Code = 1101
	HTMLData            Code = 1102
	Temperature1        Code = 10001
	GPSTimestamp        Code = 10600
	DeviceRestarted     Code = 21001
	CommTX              Code = 21009
	CommRX              Code = 21010
	SessionTX           Code = 21011
	SessionRX           Code = 21012
	PublicationStatus   Code = 21050
	FansActive          Code = 22001
	BrokenLEDsNumber    Code = 23003
	BrokenLEDsMap       Code = 23004
	Clock               Code = 30001
	FansForced          Code = 31001
	Brightness1         Code = 32001
	DisplayTimeout1     Code = 33001
	ControlMode         Code = 33020
	RememberPublication Code = 33050
	TrafficLight1       Code = 33100
	GPRSPassword        Code = 35008
)

// A row is a field, or count of them with consecutive codes and numbered names.
type row struct {
	code   Code
	name   string
	count  int
	access Access
	kind   Type
	length int // of what is not a number
	nice   bool
}

// rows is Table 4 of the specification, with its spellings, up to the buffers.
var rows = []row{
	{Status, "STATUS", 1, ReadOnly, Void, 0, false},
	{HardwareModel, "HARDWARE_MODEL", 1, ReadOnly, String, 16, false},
	{FirmwareModel, "FIRMWARE_MODEL", 1, ReadOnly, String, 16, false},
	{FirmwareVersion, "FIRMWARE_VERSION", 1, ReadOnly, String, 16, false},
	{FirmwareRelease, "FIRMWARE_RELEASE", 1, ReadOnly, String, 16, false},
	{DeviceID, "DEVICE_ID", 1, ReadWrite, String, 16, false},
	{DeviceDescription, "DEVICE_DESCRIPTION", 1, ReadWrite, String, 64, false},
	{FirmwareBuffer, "FIRMWARE_UPGRADE_BUFFER", 1, WriteOnly, Binary, 0, true},
	{ApplyFirmware, "APPLY_FIRMWARE_AND_RESET", 1, WriteOnly, Void, 0, false},
	{Reset, "RESET", 1, WriteOnly, Void, 0, false},
	{SwitchOff, "SWITCH_OFF", 1, WriteOnly, Void, 0, false},
	{104, "SOLICIT_POLLING", 1, WriteOnly, Void, 0, false},
	{121, "ATTACHED_FIRMWARE_VERSION", 4, ReadWrite, String, 64, false},
	{AttachedFirmware1, "ATTACHED_FW_UPGRADE", 4, WriteOnly, Binary, 0, true},
	{141, "ATTACHED_FW_UPGRADE_VERSION", 4, ReadWrite, String, 64, false},
	{AttachedChecksum1, "ATTACHED_FW_UPGRAGE_CKSUM", 4, ReadWrite, Uint16, 0, false},
	{MACAddress1, "ETHERNET_MAC_ADDRESS", 2, WriteOnly, Binary, 6, false},
	{VisAlpha, "VIS_ALPHA", 1, ReadWrite, Binary, 0, false},
	{VisGraph, "VIS_GRAPH", 1, ReadWrite, Binary, 0, false},
	{1003, "VIS_IMMEDIATE_ALPHAGRAPH", 1, ReadWrite, Binary, 0, false},
	{1004, "VIS_MIXED_ALPHAGRAPH", 1, ReadWrite, Binary, 0, false},
	{1005, "VIS_CODES_ALPHAGRAPH", 1, ReadWrite, Binary, 0, false},
	{VisExtensible, "VIS_EXTENSIBLE", 1, ReadWrite, Binary, 0, true},
	{VisHTMLPages, "VIS_HTML_PAGES", 1, ReadWrite, Binary, 0, false},
	{HTMLData, "HTML_DATA", 1, WriteOnly, Binary, 0, true},
	{Temperature1, "TEMP", 8, ReadOnly, Int8, 0, false},
	{10101, "HUMIDITY", 4, ReadOnly, Uint8, 0, false},
	{10201, "ENVIRONMENTAL_BRIGHTNESS", 4, ReadOnly, Uint8, 0, false},
	{10301, "POWER_SUPPLY_ONOFF", 16, ReadOnly, Bool, 0, false},
	{10401, "POWER_SUPPLY_VOLTAGE", 16, ReadOnly, Uint16, 0, false},
	{10501, "BATTERY_VOLTAGE", 4, ReadOnly, Uint16, 0, false},
	{GPSTimestamp, "GPS_UPDATE_TIMESTAMP", 1, ReadOnly, Binary, 6, false},
	{10601, "GPS_LATITUDE", 1, ReadWrite, Int32, 0, false},
	{10602, "GPS_LONGITUDE", 1, ReadWrite, Int32, 0, false},
	{20001, "DIP_SWITCH", 8, ReadOnly, Uint8, 0, false},
	{21000, "CABINET_DOOR_OPEN", 1, ReadWrite, Uint8, 0, false},
	{DeviceRestarted, "DEVICE_RESTARTED", 1, ReadOnly, Bool, 0, false},
	{21002, "DOORS_OPEN", 1, ReadOnly, Bool, 0, false},
	{21003, "EEPROM_RAM_ERROR", 1, ReadOnly, Bool, 0, false},
	{21004, "UNSTEADY_DIAGNOSTIC", 1, ReadOnly, Bool, 0, false},
	{21005, "DIAGNOSTIC_CHAIN_ERROR", 1, ReadOnly, Bool, 0, false},
	{21006, "SERVICE_PC_CONNECTED", 1, ReadOnly, Bool, 0, false},
	{21007, "SOCKET_ERRORS_NUMBER", 1, ReadOnly, Uint16, 0, false},
	{21008, "WATCHDOG_RESETS_NUMBER", 1, ReadOnly, Uint16, 0, false},
	{CommTX, "COMM_TX", 1, ReadOnly, Uint32, 0, false},
	{CommRX, "COMM_RX", 1, ReadOnly, Uint32, 0, false},
	{SessionTX, "COMM_SESSION_TX", 1, ReadOnly, Uint32, 0, false},
	{SessionRX, "COMM_SESSION_RX", 1, ReadOnly, Uint32, 0, false},
	{21020, "POWER_SAVING_STATUS", 1, ReadOnly, Uint8, 0, false},
	{21021, "BATTERY_LEVEL", 1, ReadWrite, Uint8, 0, false},
	{21022, "AC_CONNECTED", 1, ReadWrite, Uint8, 0, false},
	{21030, "FUEL_LEVEL", 1, ReadWrite, Uint8, 0, false},
	{PublicationStatus, "PUBLICATION_STATUS", 1, ReadOnly, Uint8, 0, false},
	{FansActive, "FANS_ACTIVE", 1, ReadOnly, Bool, 0, false},
	{22002, "HEATING_ACTIVE", 1, ReadOnly, Bool, 0, false},
	{22003, "SIREN_ACTIVE", 1, ReadOnly, Bool, 0, false},
	{23001, "BROKEN_FANS_NUMBER", 1, ReadOnly, Uint8, 0, false},
	{23002, "BROKEN_DRIVERS_NUMBER", 1, ReadOnly, Uint32, 0, false},
	{BrokenLEDsNumber, "BROKEN_LEDS_NUMBER", 1, ReadOnly, Uint32, 0, false},
	{BrokenLEDsMap, "BROKEN_LEDS_MAP", 1, ReadOnly, Binary, 0, false},
	{23005, "BROKEN_BACKLIGHTS_NUMBER", 1, ReadOnly, Uint8, 0, false},
	{23051, "ANTI_TAMPERING_ALERT", 4, ReadOnly, Bool, 0, false},
	{24001, "GPRS_CONNECTION_STATUS", 1, ReadOnly, Uint8, 0, false},
	{24020, "GSM_CONNECTION_STATUS", 1, ReadOnly, Uint8, 0, false},
	{24021, "GSM_SIGNAL_QUALITY", 1, ReadOnly, Uint8, 0, false},
	{Clock, "CLOCK", 1, ReadWrite, Binary, 6, false},
	{FansForced, "FANS_FORCED", 1, ReadWrite, Bool, 0, false},
	{31002, "HEATING_FORCED", 1, ReadWrite, Bool, 0, false},
	{31003, "SIREN_FORCED", 1, ReadWrite, Bool, 0, false},
	{31004, "SIREN_ALARM_DURATION_SECS", 1, ReadWrite, Uint8, 0, false},
	{31005, "SIREN_PREALARM_DURATION_SECS", 1, ReadWrite, Uint8, 0, false},
	{Brightness1, "BRIGHTNESS", 4, ReadWrite, Uint8, 0, false},
	{DisplayTimeout1, "VISUALIZATION_TIMEOUT_SECS", 4, ReadWrite, Uint16, 0, false},
	{33010, "FORCE_AC_CONNECTED", 1, ReadWrite, Bool, 0, false},
	{33011, "POWER_SAVING_BEHAVIOUR", 1, ReadWrite, Uint8, 0, false},
	{ControlMode, "CONTROL_MODE", 1, ReadWrite, Uint8, 0, false},
	{RememberPublication, "REMEMBER_LAST_PUBLICATION", 1, ReadWrite, Bool, 0, false},
	{TrafficLight1, "TRAFFIC_LIGHT_STATUS", 4, ReadWrite, Binary, 2, false},
	{35001, "GPRS_STATUS_POLLING_MINS", 1, ReadWrite, Uint8, 0, false},
	{35002, "GPRS_CONNECTION_TIMEOUT_MINS", 1, ReadWrite, Uint8, 0, false},
	{35003, "GPRS_CONNECTION_MODE", 1, ReadWrite, Uint8, 0, false},
	{35004, "GPRS_CONNECTION_IP_ADDRESS", 1, ReadWrite, Binary, 4, false},
	{35005, "GPRS_CONNECTION_TCP_PORT", 1, ReadWrite, Uint16, 0, false},
	{35006, "GPRS_CONNECTION_APN", 1, ReadWrite, String, 32, false},
	{35007, "GPRS_CONNECTION_ID", 1, ReadWrite, String, 32, false},
	{GPRSPassword, "GPRS_CONNECTION_PASSWORD", 1, ReadWrite, String, 32, false},
	{35009, "GPRS_AUTHENTICATION_MODE", 1, ReadWrite, Uint8, 0, false},
	{35020, "GSM_CONNECTION_TIMEOUT_MINS", 1, ReadWrite, Uint8, 0, false},
	{35021, "GSM_CONNECTION_PHONE_NUMBER", 1, ReadWrite, String, 32, false},
	{35022, "GSM_MODEM_INITSTRING", 1, ReadWrite, String, 64, false},
}

var standard = func() map[Code]Field {
	fields := map[Code]Field{}
	for _, r := range rows {
		for i := range r.count {
			f := Field{Code: r.code + Code(i), Name: r.name, Access: r.access, Type: r.kind, Length: max(r.length, typeSizes[r.kind]), Nice: r.nice}
			if r.count > 1 {
				f.Name += "_" + strconv.Itoa(i+1)
			}
			fields[f.Code] = f
		}
	}
	return fields
}()
