/*
 * A vehicle-actuated application for testdata/junctions/tee.yaml.
 *
 *   roadworthy run cif-app --target c:testdata/applications/good --set junction=testdata/junctions/tee.yaml
 */
#define CIF_PUBLIC
#define CIF_AANT_US_FC 4
#define CIF_AANT_US_OV 0
#define CIF_AANT_IS_D 4 /* one for each group */
#define CIF_AANT_IS_OV 0
#define CIF_AANT_GPS 7
#define CIF_AANT_WPS 7
#define CIF_AANT_KLOK 9
#define CIF_AANT_PARM1 2
#define CIF_AANT_PARM2 1
#define CIF_MAX_UBER 256
#define CIF_MAX_IBER 64
#include "cif.inc"

#define GROUPS CIF_AANT_US_FC
#define NONE (-1)
#define MIN_RED 20

enum { GAP, MAX_GREEN }; /* CIF_PARM1; all times are in tenths */

static const s_int16 min_green[GROUPS] = {40, 40, 40, 60};
static const s_int16 clearance[GROUPS][GROUPS] = {
	/* from 02 */ {NONE, 20, NONE, 0},
	/* from 05 */ {15, NONE, 5, NONE},
	/* from 08 */ {NONE, 25, NONE, 40},
	/* from 32 */ {70, NONE, 45, NONE},
};

static s_int32 now, began[GROUPS], busy[GROUPS], called[GROUPS]; /* called is 0 if nobody waits */
static s_int16 counter, shown[GROUPS];

static void request(int g, s_int16 colour)
{
	if (CIF_GUS[g] != colour) {
		CIF_GUS[g] = colour;
		CIF_GUSWIJZ = CIF_GESCHREVEN;
	}
}

static int may_start(int g)
{
	int other;
	for (other = 0; other < GROUPS; other++)
		if (clearance[other][g] != NONE &&
				(shown[other] != CIF_ROOD || CIF_GUS[other] != CIF_ROOD || now - began[other] < clearance[other][g] ||
				(called[other] && called[other] < called[g])))
			return 0;
	return called[g] && now - began[g] >= MIN_RED;
}

static int may_end(int g)
{
	int other, contested = 0;
	for (other = 0; other < GROUPS; other++)
		contested |= clearance[g][other] != NONE && called[other];
	return contested && now - began[g] >= min_green[g] &&
		(now - busy[g] >= CIF_PARM1[GAP] || now - began[g] >= CIF_PARM1[MAX_GREEN]);
}

static void initialise(void)
{
	CIF_UBER_LEES = CIF_UBER_SCHRIJF = CIF_UBER;
	CIF_IBER_LEES = CIF_IBER_SCHRIJF = CIF_IBER;
	CIF_PARM1[GAP] = 25;
	CIF_PARM1[MAX_GREEN] = 300;
	CIF_PARM1WIJZAP = CIF_PARM2WIJZAP = CIF_INIT_PARM;
	CIF_GPS[CIF_PROG_STATUS] = CIF_STAT_REG;
	CIF_GPSWIJZ = CIF_GESCHREVEN;
	counter = CIF_KLOK[CIF_TSEC_TELLER];
}

s_int16 applicatieprogramma(s_int16 call)
{
	int g;
	if (call == CIF_INIT) {
		initialise();
		return CIF_GEEN_FOUT;
	}
	now += (CIF_KLOK[CIF_TSEC_TELLER] - counter + 32768L) % 32768L;
	counter = CIF_KLOK[CIF_TSEC_TELLER];

	for (g = 0; g < GROUPS; g++) {
		if (shown[g] != CIF_WUS[g]) {
			shown[g] = CIF_WUS[g];
			began[g] = now;
		}
		if (CIF_IS[g] & (CIF_DET_BEZET | CIF_DET_STORING))
			busy[g] = now;
		if (shown[g] == CIF_GROEN)
			called[g] = 0;
		else if (busy[g] == now && !called[g])
			called[g] = now;
	}
	for (g = 0; g < GROUPS; g++) {
		if (CIF_WPS[CIF_PROG_STATUS] != CIF_STAT_REG || (shown[g] == CIF_GROEN && may_end(g)))
			request(g, CIF_ROOD);
		else if (shown[g] == CIF_ROOD && may_start(g))
			request(g, CIF_GROEN);
	}

	CIF_IBER_LEES = CIF_IBER_SCHRIJF; /* it takes no commands */
	CIF_ISWIJZ = CIF_WUSWIJZ = CIF_WPSWIJZ = CIF_GELEZEN;
	CIF_PARM1WIJZPB = CIF_PARM2WIJZPB = CIF_GEEN_PARMWIJZ;
	return CIF_GEEN_FOUT;
}
