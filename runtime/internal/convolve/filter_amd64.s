//go:build !purego

#include "textflag.h"

// TAP adds the terms of input j to those of the value, the moment and the slope, in Y6, Y7 and Y8.
#define TAP(j) \
	VMOVUPD      (8*j)(SI)(AX*8), Y9; \
	VBROADCASTSD (24+24*j)(DI), Y10;  \
	VBROADCASTSD (32+24*j)(DI), Y11;  \
	VBROADCASTSD (40+24*j)(DI), Y12;  \
	VFMADD231PD  Y9, Y10, Y6;         \
	VFMADD231PD  Y9, Y11, Y7;         \
	VFMADD231PD  Y9, Y12, Y8

// DECAY makes x kept*x + (change*x + added), and stores it in a column.
#define DECAY(x, added, column) \
	VFMADD231PD Y2, x, added; \
	VFMADD213PD added, Y1, x; \
	VMOVUPD     x, (column)(AX*8)

// func filterAVX2(f *filter, u, value, moment, slope *float64, n int)
TEXT ·filterAVX2(SB), NOSPLIT, $0-48
	MOVQ         f+0(FP), DI
	MOVQ         u+8(FP), SI
	MOVQ         value+16(FP), R8
	MOVQ         moment+24(FP), R9
	MOVQ         slope+32(FP), R10
	MOVQ         n+40(FP), CX
	VBROADCASTSD 0(DI), Y0  // length
	VBROADCASTSD 8(DI), Y1  // kept
	VBROADCASTSD 16(DI), Y2 // change
	VMOVUPD      -32(R8), Y3
	VMOVUPD      -32(R9), Y4
	VMOVUPD      -32(R10), Y5
	XORQ         AX, AX

rows:
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	VXORPD Y8, Y8, Y8
	TAP(0)
	TAP(1)
	TAP(2)
	TAP(3)
	TAP(4)
	TAP(5)
	VFMADD231PD Y0, Y3, Y4 // moment + length*value
	DECAY(Y3, Y6, R8)
	DECAY(Y4, Y7, R9)
	DECAY(Y5, Y8, R10)
	ADDQ $4, AX
	CMPQ AX, CX
	JLT  rows
	VZEROUPPER
	RET
