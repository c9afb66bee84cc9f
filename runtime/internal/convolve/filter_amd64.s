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

// WIDE_TAP is TAP for eight rows, of which those in K1 exist.
#define WIDE_TAP(j, u) \
	VMOVUPD.Z        (8*j)(SI)(AX*8), K1, u;                            \
	VFMADD231PD.BCST (filter_taps+tap__size*j+tap_value)(DI), u, Z2; \
	VFMADD231PD.BCST (filter_taps+tap__size*j+tap_moment)(DI), u, Z3

// This takes two strides at once. What the inputs add over both is what they add in the second, plus the faded part from the first.
//
// func filterAVX512(f *filter, u, value, moment, slope *float64, n int)
TEXT ·filterAVX512(SB), NOSPLIT, $0-48
	MOVQ         f+0(FP), DI
	MOVQ         u+8(FP), SI
	MOVQ         value+16(FP), R8
	MOVQ         moment+24(FP), R9
	MOVQ         slope+32(FP), R10
	MOVQ         n+40(FP), CX
	VBROADCASTSD (filter_double+decay_kept)(DI), Z8
	VBROADCASTSD (filter_double+decay_change)(DI), Z9
	VBROADCASTSD filter_whole(DI), Z10
	VBROADCASTSD filter_aged(DI), Z11
	VBROADCASTSD filter_rate(DI), Z12
	VBROADCASTSD filter_between(DI), Z13
	VBROADCASTSD (filter_between+8)(DI), Z14
	VMULPD       Z10, Z10, Z16                // whole, over two strides
	VMULPD       Z10, Z11, Z17
	VADDPD       Z17, Z17, Z17                // and aged

	// The four rows before the first go in the upper half. They also stand for what was added in their stride.
	VPXORQ       Z2, Z2, Z2
	VINSERTF64X4 $1, -32(R8), Z2, Z0 // the value, two strides before
	VINSERTF64X4 $1, -32(R9), Z2, Z1 // and the moment
	VMOVAPD      Z0, Z18             // what the last eight rows' own strides added to the value
	VMOVAPD      Z1, Z19             // and to the moment
	XORQ         AX, AX
	KXNORB       K1, K1, K1

rows:
	CMPQ  CX, $8
	JGE   whole
	MOVL  $0xff, DX
	BZHIL CX, DX, DX
	KMOVB DX, K1

whole:
	VPXORQ Z2, Z2, Z2
	VPXORQ Z3, Z3, Z3
	WIDE_TAP(0, Z4)
	WIDE_TAP(1, Z4)
	WIDE_TAP(2, Z4)
	WIDE_TAP(3, Z4)
	WIDE_TAP(4, Z4)
	WIDE_TAP(5, Z5)

	// Z6 and Z7 get what was added one stride earlier.
	VALIGNQ     $4, Z18, Z2, Z6
	VALIGNQ     $4, Z19, Z3, Z7
	VMOVAPD     Z2, Z18
	VMOVAPD     Z3, Z19
	VFMADD231PD Z10, Z6, Z2
	VFMADD231PD Z11, Z6, Z3
	VFMADD231PD Z10, Z7, Z3

	// The rest is as in filterAVX2.
	VFMADD231PD  Z17, Z0, Z3
	VFMADD213PD  Z3, Z16, Z1
	VMOVUPD      Z1, K1, (R9)(AX*8)
	VFMADD231PD  Z9, Z0, Z2
	VFMADD213PD  Z2, Z8, Z0
	VMOVUPD      Z0, K1, (R8)(AX*8)
	VMULPD       Z13, Z4, Z4
	VFMADD231PD  Z14, Z5, Z4
	VFNMADD231PD Z12, Z0, Z4
	VMOVUPD      Z4, K1, (R10)(AX*8)

	ADDQ $8, AX
	SUBQ $8, CX
	JGT  rows
	VZEROUPPER
	RET
