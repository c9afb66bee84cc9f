//go:build !purego

#include "textflag.h"

// BEGIN loads the weights into Y4 to Y7. It makes the step and the stride bytes, and R10 three strides.
#define BEGIN(shift) \
	VMOVUPD (AX), Y4;   \
	VMOVUPD 32(AX), Y5; \
	VMOVUPD 64(AX), Y6; \
	VMOVUPD 96(AX), Y7; \
	SHLQ    $shift, R8; \
	SHLQ    $shift, R9; \
	LEAQ    (R9)(R9*2), R10

// NEXT stores Y0, and counts it.
#define NEXT \
	VMOVUPD Y0, (DI); \
	ADDQ    $32, DI;  \
	ADDQ    R8, SI;   \
	DECQ    CX

// func spreadAVX2(dst *Quad, src *float64, n, step, stride int, w *[4]Quad)
TEXT ·spreadAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ step+24(FP), R8
	MOVQ stride+32(FP), R9
	MOVQ w+40(FP), AX
	BEGIN(3)

loop:
	VBROADCASTSD (SI), Y0
	VBROADCASTSD (SI)(R9*1), Y1
	VBROADCASTSD (SI)(R9*2), Y2
	VBROADCASTSD (SI)(R10*1), Y3
	VMULPD       Y4, Y0, Y0
	VFMADD231PD  Y5, Y1, Y0
	VFMADD231PD  Y6, Y2, Y0
	VFMADD231PD  Y7, Y3, Y0
	NEXT
	JNZ loop
	VZEROUPPER
	RET

// func combineAVX2(dst, src *Quad, n, step, stride int, w *[4]Quad)
TEXT ·combineAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ step+24(FP), R8
	MOVQ stride+32(FP), R9
	MOVQ w+40(FP), AX
	BEGIN(5)

loop:
	VMULPD      (SI), Y4, Y0
	VFMADD231PD (SI)(R9*1), Y5, Y0
	VFMADD231PD (SI)(R9*2), Y6, Y0
	VFMADD231PD (SI)(R10*1), Y7, Y0
	NEXT
	JNZ loop
	VZEROUPPER
	RET
