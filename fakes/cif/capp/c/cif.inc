/*
 * The names of the CVN C-interface 4.0, for applications that bring no header of their own.
 *
 * One source file defines CIF_PUBLIC and the sizes before it includes this; the variables
 * then live there. The buffers for selective detection, monitoring and files exist only
 * if their sizes are defined.
 */
#ifndef ROADWORTHY_CIF_INC
#define ROADWORTHY_CIF_INC

typedef char s_int8;
typedef short s_int16;
typedef long s_int32;

#ifdef CIF_PUBLIC
#define CIF_VAR_
#define CIF_LEN_(n) n
#define CIF_CONST_(name, n) const s_int16 name = n
#else
#define CIF_VAR_ extern
#define CIF_LEN_(n)
#define CIF_CONST_(name, n) extern const s_int16 name
#endif

/* An array with the constant that gives its length, and a ring with its two pointers. */
#define CIF_ARRAY_(type, name, length, n) CIF_VAR_ type name[CIF_LEN_(n)]; CIF_CONST_(length, n)
#define CIF_RING_(name, length, n) CIF_ARRAY_(s_int8, name, length, n); CIF_VAR_ s_int8 *name##_LEES, *name##_SCHRIJF

/* Wanted and actual outputs: signal groups first. Inputs: detectors first. */
CIF_VAR_ s_int16 CIF_GUS[CIF_LEN_(CIF_AANT_US_FC + CIF_AANT_US_OV)];
CIF_VAR_ s_int16 CIF_WUS[CIF_LEN_(CIF_AANT_US_FC + CIF_AANT_US_OV)];
CIF_VAR_ s_int16 CIF_IS[CIF_LEN_(CIF_AANT_IS_D + CIF_AANT_IS_OV)];
CIF_CONST_(CIF_PB_AANT_US_FC, CIF_AANT_US_FC);
CIF_CONST_(CIF_PB_AANT_US_OV, CIF_AANT_US_OV);
CIF_CONST_(CIF_PB_AANT_IS_D, CIF_AANT_IS_D);
CIF_CONST_(CIF_PB_AANT_IS_OV, CIF_AANT_IS_OV);

CIF_ARRAY_(s_int16, CIF_GPS, CIF_PB_AANT_GPS, CIF_AANT_GPS);
CIF_ARRAY_(s_int16, CIF_WPS, CIF_PB_AANT_WPS, CIF_AANT_WPS);
CIF_ARRAY_(s_int16, CIF_KLOK, CIF_PB_AANT_KLOK, CIF_AANT_KLOK);
CIF_ARRAY_(s_int16, CIF_PARM1, CIF_PB_AANT_PARM1, CIF_AANT_PARM1);
CIF_ARRAY_(s_int32, CIF_PARM2, CIF_PB_AANT_PARM2, CIF_AANT_PARM2);
CIF_RING_(CIF_UBER, CIF_PB_MAX_UBER, CIF_MAX_UBER);
CIF_RING_(CIF_IBER, CIF_PB_MAX_IBER, CIF_MAX_IBER);

CIF_VAR_ s_int16 CIF_ISWIJZ, CIF_WUSWIJZ, CIF_WPSWIJZ, CIF_GUSWIJZ, CIF_GPSWIJZ;
CIF_VAR_ s_int16 CIF_PARM1WIJZPB, CIF_PARM1WIJZAP, CIF_PARM2WIJZPB, CIF_PARM2WIJZAP;

#ifdef CIF_WEL_OT
CIF_CONST_(CIF_OT, 1);
#else
CIF_CONST_(CIF_OT, 0);
#endif

#if !defined(CIF_PUBLIC) || defined(CIF_AANT_DSI)
CIF_ARRAY_(s_int16, CIF_DSI, CIF_PB_AANT_DSI, CIF_AANT_DSI);
CIF_VAR_ s_int16 CIF_DSIWIJZ;
#endif

#if !defined(CIF_PUBLIC) || defined(CIF_MAX_MON_UBER)
CIF_RING_(CIF_MON_UBER, CIF_PB_MAX_MON_UBER, CIF_MAX_MON_UBER);
#endif

#if !defined(CIF_PUBLIC) || defined(CIF_MAX_MON_IBER)
CIF_RING_(CIF_MON_IBER, CIF_PB_MAX_MON_IBER, CIF_MAX_MON_IBER);
#endif

#if !defined(CIF_PUBLIC) || defined(CIF_MAX_FILE_UBER)
CIF_RING_(CIF_FILE_UBER, CIF_PB_MAX_FILE_UBER, CIF_MAX_FILE_UBER);
CIF_VAR_ s_int8 *CIF_FILE_UBER_FILEWISSEL, CIF_FILE_UBER_FILEEXT[CIF_LEN_(CIF_MAX_FILEEXT)];
CIF_VAR_ s_int16 CIF_FILE_UBER_STATUS, CIF_PB_FILE_UBER_FILEWISSEL;
#endif

s_int16 applicatieprogramma(s_int16);

/* Its argument and its result (5.1.4) */
#define CIF_GEEN_INIT 0
#define CIF_INIT 1
#define CIF_GEEN_FOUT 0
#define CIF_INIT_FOUT (-1)

/* Signal groups (5.2.1) */
#define CIF_ROOD 0
#define CIF_GROEN 1
#define CIF_GEEL 2
#define CIF_KNIPWIT 3
#define CIF_GEDOOFD 4

/* Detector bits (5.2.3) */
#define CIF_DET_BEZET 1
#define CIF_DET_STORING 2
#define CIF_DET_BOVENGEDRAG 4
#define CIF_DET_ONDERGEDRAG 8

/* Program state: elements, states and error bits (5.3) */
#define CIF_PROG_STATUS 0
#define CIF_PROG_FOUT 1
#define CIF_STAT_ONGEDEF 0
#define CIF_STAT_GEDOOFD 1
#define CIF_STAT_KP 2
#define CIF_STAT_GEEL 3
#define CIF_STAT_AR 4
#define CIF_STAT_REG 5
#define CIF_FB_FOUT 1
#define CIF_AP_FOUT2 2
#define CIF_AP_FOUT3 4
#define CIF_PB_FOUT1 1
#define CIF_PB_FOUT2 2
#define CIF_PB_FOUT3 4
#define CIF_PB_FOUT4 8

/* Clock: elements and weekdays (5.7) */
#define CIF_JAAR 0
#define CIF_MAAND 1
#define CIF_DAG 2
#define CIF_DAGSOORT 3
#define CIF_UUR 4
#define CIF_MINUUT 5
#define CIF_SECONDE 6
#define CIF_SEC_TELLER 7
#define CIF_TSEC_TELLER 8
#define CIF_ZONDAG 0
#define CIF_MAANDAG 1
#define CIF_DINSDAG 2
#define CIF_WOENSDAG 3
#define CIF_DONDERDAG 4
#define CIF_VRIJDAG 5
#define CIF_ZATERDAG 6

/* Selective detection: elements (5.9) */
#define CIF_DSI_LUS 0
#define CIF_DSI_VTG 1
#define CIF_DSI_LYN 2
#define CIF_DSI_WDNST 3
#define CIF_DSI_BEDR 4
#define CIF_DSI_NUM 5
#define CIF_DSI_DIR 6
#define CIF_DSI_STAT 7
#define CIF_DSI_PRI 8
#define CIF_DSI_STP 9
#define CIF_DSI_TSTP 10
#define CIF_DSI_LEN 11
#define CIF_DSI_SPD 12
#define CIF_DSI_LSS 13
#define CIF_DSI_TSS 14
#define CIF_DSI_RIT 15
#define CIF_DSI_RITC 16
#define CIF_DSI_ROUT 17
#define CIF_DSI_TYPE 18
#define CIF_DSI_OVC 19
#define CIF_DSI_XGRAD 20
#define CIF_DSI_XMIN 21
#define CIF_DSI_XSEC 22
#define CIF_DSI_XHSEC 23
#define CIF_DSI_YGRAD 24
#define CIF_DSI_YMIN 25
#define CIF_DSI_YSEC 26
#define CIF_DSI_YHSEC 27
#define CIF_DSI_JAAR 28
#define CIF_DSI_MND 29
#define CIF_DSI_DAG 30
#define CIF_DSI_UUR 31
#define CIF_DSI_MIN 32
#define CIF_DSI_SEC 33
#define CIF_DSI_RES1 34
#define CIF_DSI_RES2 35

/* Selective detection: values */
#define CIF_DSI_TSTP_DEF 3600
#define CIF_DSI_LSS_DEF 9999
#define CIF_DSI_TSS_DEF 255
#define CIF_BUS 1
#define CIF_TRAM 2
#define CIF_POL 3
#define CIF_BRA 4
#define CIF_AMB 5
#define CIF_CVV 6
#define CIF_TAXI 7
#define CIF_URO 99
#define CIF_RAF 201
#define CIF_LAF 202
#define CIF_RDR 203
#define CIF_RIJD 1
#define CIF_HALT 2
#define CIF_START 3
#define CIF_STOP 4
#define CIF_PRI1 1
#define CIF_PRI2 2
#define CIF_PRI3 3
#define CIF_SIR 4
#define CIF_TE_LAAT 1
#define CIF_OP_TIJD 2
#define CIF_TE_VROEG 3
#define CIF_DIENST 10
#define CIF_MAT 11
#define CIF_MATIN 12
#define CIF_MATUIT 13
#define CIF_DSIN 1
#define CIF_DSUIT 2
#define CIF_DSVOOR 3

/* Flags (5.10) */
#define CIF_GELEZEN 0
#define CIF_GESCHREVEN 1
#define CIF_GEEN_PARMWIJZ (-1)
#define CIF_MEER_PARMWIJZ (-2)
#define CIF_INIT_PARM (-3)

#endif
