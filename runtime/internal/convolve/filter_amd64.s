//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// TAP loads input j into u, and adds its terms to those of the value and the moment, in Y2 and Y3.
#define TAP(j, u) \
	VMOVUPD      (8*j)(SI)(AX*8), u;                            \
	VBROADCASTSD (filter_taps+tap__size*j+tap_value)(DI), Y6;  \
	VBROADCASTSD (filter_taps+tap__size*j+tap_moment)(DI), Y7; \
	VFMADD231PD  u, Y6, Y2;                                     \
	VFMADD231PD  u, Y7, Y3

// func filterAVX2(f *filter, u, value, moment, slope *float64, n int)
TEXT ·filterAVX2(SB), NOSPLIT, $0-48
	MOVQ         f+0(FP), DI
	MOVQ         u+8(FP), SI
	MOVQ         value+16(FP), R8
	MOVQ         moment+24(FP), R9
	MOVQ         slope+32(FP), R10
	MOVQ         n+40(FP), CX
	VBROADCASTSD (filter_decay+decay_kept)(DI), Y8
	VBROADCASTSD (filter_decay+decay_change)(DI), Y9
	VBROADCASTSD filter_whole(DI), Y10
	VBROADCASTSD filter_aged(DI), Y11
	VBROADCASTSD filter_rate(DI), Y12
	VBROADCASTSD filter_between(DI), Y13
	VBROADCASTSD (filter_between+8)(DI), Y14
	VMOVUPD      -32(R8), Y0                 // the value, one stride before
	VMOVUPD      -32(R9), Y1                 // and the moment
	XORQ         AX, AX

rows:
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	TAP(0, Y4)
	TAP(1, Y4)
	TAP(2, Y4)
	TAP(3, Y4)
	TAP(4, Y4)
	TAP(5, Y5)

	// moment = whole*moment + (aged*value + added)
	VFMADD231PD Y11, Y0, Y3
	VFMADD213PD Y3, Y10, Y1
	VMOVUPD     Y1, (R9)(AX*8)

	// value = kept*value + (change*value + added)
	VFMADD231PD Y9, Y0, Y2
	VFMADD213PD Y2, Y8, Y0
	VMOVUPD     Y0, (R8)(AX*8)

	// slope = the input between the last two, less rate*value
	VMULPD       Y13, Y4, Y4
	VFMADD231PD  Y14, Y5, Y4
	VFNMADD231PD Y12, Y0, Y4
	VMOVUPD      Y4, (R10)(AX*8)

	ADDQ $4, AX
	CMPQ AX, CX
	JLT  rows
	VZEROUPPER
	RET
