/*
 * A fixed-time application for testdata/junctions/tee.yaml, with four mistakes.
 *
 *   roadworthy run cif-app --target c:testdata/applications/faulty --set junction=testdata/junctions/tee.yaml
 */
#define CIF_PUBLIC
#define CIF_AANT_US_FC 4
#define CIF_AANT_US_OV 0
#define CIF_AANT_IS_D 4
#define CIF_AANT_IS_OV 0
#define CIF_AANT_GPS 7
#define CIF_AANT_WPS 7
#define CIF_AANT_KLOK 9
#define CIF_AANT_PARM1 1
#define CIF_AANT_PARM2 1
#define CIF_MAX_UBER 256
#define CIF_MAX_IBER 64
#include "cif.inc"

#define CYCLE 60

/* Mistake 1: group 05 starts two seconds before group 08 ends. */
static const int from[CIF_AANT_US_FC] = {0, 26, 0, 35};
static const int until[CIF_AANT_US_FC] = {20, 45, 28, 45};

static long tenths;

s_int16 applicatieprogramma(s_int16 call)
{
	int g, second = (int)(tenths++ / 10 % CYCLE);
	if (call == CIF_INIT) {
		CIF_UBER_LEES = CIF_UBER_SCHRIJF = CIF_UBER;
		CIF_IBER_LEES = CIF_IBER_SCHRIJF = CIF_IBER;
		CIF_PARM1WIJZAP = CIF_PARM2WIJZAP = CIF_INIT_PARM;
		return CIF_GEEN_FOUT;
	}
	for (g = 0; g < CIF_AANT_US_FC; g++) {
		CIF_GUS[g] = second >= from[g] && second < until[g] ? CIF_GROEN : CIF_ROOD;
		CIF_IS[g] = 0; /* Mistake 2: the inputs are not the application's to clear. */
	}
	CIF_GUSWIJZ = CIF_GESCHREVEN;

	/* Mistake 3: the pointer wraps one byte late. */
	if (CIF_IBER_LEES == CIF_IBER + CIF_MAX_IBER)
		CIF_IBER_LEES = CIF_IBER;
	else if (CIF_IBER_LEES != CIF_IBER_SCHRIJF)
		CIF_IBER_LEES++;

	/* Mistake 4: CIF_ISWIJZ is never reset. */
	CIF_WUSWIJZ = CIF_WPSWIJZ = CIF_GELEZEN;
	CIF_PARM1WIJZPB = CIF_PARM2WIJZPB = CIF_GEEN_PARMWIJZ;
	return CIF_GEEN_FOUT;
}
