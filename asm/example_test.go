package asm_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func ExampleEmit() {
	avx2 := asm.Targets(machine.Float32)[1]
	text, err := asm.Emit(avx2, []stage.Routine{{
		Name:   "join",
		Stage:  stage.Butterflies{Radix: 2, Live: 2, Stride: 8, Width: 8},
		Params: []machine.Param{{Name: "dst", Type: machine.Float32, Len: 16}},
	}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(strings.ReplaceAll(string(text), "\t", "    "))
	// Output:
	// // func join(dst *[16]float32)
	// // Requires: AVX
	// TEXT ·join(SB), $128-8
	//     MOVQ    dst+0(FP), AX
	//     VMOVUPS (AX), Y0
	//     VMOVUPS 32(AX), Y1
	//     VADDPS  Y1, Y0, Y2
	//     VSUBPS  Y1, Y0, Y0
	//     VMOVUPS Y2, (AX)
	//     VMOVUPS Y0, 32(AX)
	//     VZEROUPPER
	//     RET
}
