package neon

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// An opcode is one form of an instruction.
//
// In its text, {d} and {e} stand for the numbers of the results, {a}, {b} and {c} for those of the
// operands, {n} for the constant or the lane, and {at} for the address. {T} is the arrangement of
// lanes, as in S4, and {L} is one lane's letter; {t} and {l} are Arm's ways to write them.
type opcode struct {
	text string
	// word, if it is not 0, is the encoding with every field zero. Go's assembler lacks
	// these instructions, so their text is Arm's own, and becomes a comment.
	word uint32

	sized   bool // bit 22 of word chooses float64
	byLane  bool // it takes only lane n of its last operand
	updates bool // it reads its result too
	shifts  bool // 32-bit lanes right, by n
	reach   reach
	needs   machine.Extension // or 0, if it is in Armv8.0
}

// A reach is the offsets that an access can encode.
type reach int

const (
	single reach = iota // a multiple of its size up to 4095 times that, or any from −256 to 255
	paired              // a multiple of its size, from −64 to 63 times that
	exact               // none
)

// The instructions on floats.
var (
	fadd   = &opcode{text: "fadd v{d}.{t}, v{a}.{t}, v{b}.{t}", word: 0x4e20d400, sized: true}
	fsub   = &opcode{text: "fsub v{d}.{t}, v{a}.{t}, v{b}.{t}", word: 0x4ea0d400, sized: true}
	fmul   = &opcode{text: "fmul v{d}.{t}, v{a}.{t}, v{b}.{t}", word: 0x6e20dc00, sized: true}
	fdiv   = &opcode{text: "fdiv v{d}.{t}, v{a}.{t}, v{b}.{t}", word: 0x6e20fc00, sized: true}
	fsqrt  = &opcode{text: "fsqrt v{d}.{t}, v{a}.{t}", word: 0x6ea1f800, sized: true}
	fmin   = &opcode{text: "fmin v{d}.{t}, v{a}.{t}, v{b}.{t}", word: 0x4ea0f400, sized: true}
	fmax   = &opcode{text: "fmax v{d}.{t}, v{a}.{t}, v{b}.{t}", word: 0x4e20f400, sized: true}
	fabs   = &opcode{text: "fabs v{d}.{t}, v{a}.{t}", word: 0x4ea0f800, sized: true}
	frintn = &opcode{text: "frintn v{d}.{t}, v{a}.{t}", word: 0x4e218800, sized: true}
	fcmgt0 = &opcode{text: "fcmgt v{d}.{t}, v{a}.{t}, #0", word: 0x4ea0c800, sized: true}
	scvtf  = &opcode{text: "scvtf v{d}.{t}, v{a}.{t}", word: 0x4e21d800, sized: true}
	fmla   = &opcode{text: "VFMLA V{b}.{T}, V{a}.{T}, V{d}.{T}", updates: true}
	fmls   = &opcode{text: "VFMLS V{b}.{T}, V{a}.{T}, V{d}.{T}", updates: true}

	// These convert the top byte of each lane, as a signed integer.
	topByte4 = &opcode{text: "scvtf v{d}.4s, v{a}.4s, #24", word: 0x4f28e400}
	topByte8 = &opcode{text: "scvtf v{d}.2d, v{a}.2d, #56", word: 0x4f48e400}

	fromHalves = &opcode{text: "fcvtl v{d}.4s, v{a}.4h", word: 0x0e217800}

	fmulLane = &opcode{text: "fmul v{d}.{t}, v{a}.{t}, v{b}.{l}[{n}]", word: 0x4f809000, sized: true, byLane: true}
	fmlaLane = &opcode{text: "fmla v{d}.{t}, v{a}.{t}, v{b}.{l}[{n}]", word: 0x4f801000, sized: true, byLane: true, updates: true}
	fmlsLane = &opcode{text: "fmls v{d}.{t}, v{a}.{t}, v{b}.{l}[{n}]", word: 0x4f805000, sized: true, byLane: true, updates: true}

	scalarAdd    = &opcode{text: "FADD{L} F{b}, F{a}, F{d}"}
	scalarMulAdd = &opcode{text: "FMADD{L} F{b}, F{c}, F{a}, F{d}"} // a×b + c
)

// The instructions on the bits of vectors.
var (
	zero       = &opcode{text: "VMOVI $0, V{d}.B16"}
	copyVector = &opcode{text: "VMOV V{a}.B16, V{d}.B16"}
	and        = &opcode{text: "VAND V{b}.B16, V{a}.B16, V{d}.B16"}
	or         = &opcode{text: "VORR V{b}.B16, V{a}.B16, V{d}.B16"}
	xor        = &opcode{text: "VEOR V{b}.B16, V{a}.B16, V{d}.B16"}
	choose     = &opcode{text: "VBSL V{b}.B16, V{a}.B16, V{d}.B16", updates: true} // a where d has ones, else b
	add        = &opcode{text: "VADD V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	addPairs   = &opcode{text: "VADDP V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	shiftLeft  = &opcode{text: "VSHL ${n}, V{a}.{T}, V{d}.{T}"}
	shiftRight = &opcode{text: "VUSHR ${n}, V{a}.{T}, V{d}.{T}"}
	extend     = &opcode{text: "VUXTL V{a}.S2, V{d}.D2"}
	narrow     = &opcode{text: "xtn v{d}.2s, v{a}.2d", word: 0x0ea12800}
	mulLong    = &opcode{text: "umull v{d}.2d, v{a}.2s, v{b}.2s", word: 0x2ea0c000}
)

// The instructions on bytes, and on the sums of their products.
var (
	countBits   = &opcode{text: "VCNT V{a}.B16, V{d}.B16"}
	shiftInsert = &opcode{text: "VSLI ${n}, V{a}.{T}, V{d}.{T}", updates: true}
	sshr        = &opcode{text: "sshr v{d}.4s, v{a}.4s, #{n}", word: 0x4f000400, shifts: true}
	uabd        = &opcode{text: "uabd v{d}.16b, v{a}.16b, v{b}.16b", word: 0x6e207400}
	smull       = &opcode{text: "smull v{d}.8h, v{a}.8b, v{b}.8b", word: 0x0e20c000}
	umull       = &opcode{text: "umull v{d}.8h, v{a}.8b, v{b}.8b", word: 0x2e20c000}
	smlal       = &opcode{text: "smlal v{d}.8h, v{a}.8b, v{b}.8b", word: 0x0e208000, updates: true}
	umlal       = &opcode{text: "umlal v{d}.8h, v{a}.8b, v{b}.8b", word: 0x2e208000, updates: true}
	smlal2      = &opcode{text: "smlal2 v{d}.8h, v{a}.16b, v{b}.16b", word: 0x4e208000, updates: true}
	umlal2      = &opcode{text: "umlal2 v{d}.8h, v{a}.16b, v{b}.16b", word: 0x6e208000, updates: true}
	uaddlp      = &opcode{text: "uaddlp v{d}.8h, v{a}.16b", word: 0x6e202800}
	saddlp      = &opcode{text: "saddlp v{d}.4s, v{a}.8h", word: 0x4e602800}
	smull2      = &opcode{text: "smull2 v{d}.8h, v{a}.16b, v{b}.16b", word: 0x4e20c000}
	sadalp      = &opcode{text: "sadalp v{d}.4s, v{a}.8h", word: 0x4e606800, updates: true}
	uadalp      = &opcode{text: "uadalp v{d}.4s, v{a}.8h", word: 0x6e606800, updates: true}

	// These add the lower or the upper half of b, widened, to a.
	addLowBytes  = &opcode{text: "VUADDW V{b}.B8, V{a}.H8, V{d}.H8"}
	addHighBytes = &opcode{text: "VUADDW2 V{b}.B16, V{a}.H8, V{d}.H8"}
	addLowWords  = &opcode{text: "VUADDW V{b}.H4, V{a}.S4, V{d}.S4"}
	addHighWords = &opcode{text: "VUADDW2 V{b}.H8, V{a}.S4, V{d}.S4"}

	sdot = &opcode{text: "sdot v{d}.4s, v{a}.16b, v{b}.16b", word: 0x4e809400, updates: true, needs: machine.DotProducts}
	udot = &opcode{text: "udot v{d}.4s, v{a}.16b, v{b}.16b", word: 0x6e809400, updates: true, needs: machine.DotProducts}
)

// The shuffles.
var (
	zip1       = &opcode{text: "VZIP1 V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	zip2       = &opcode{text: "VZIP2 V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	unzip1     = &opcode{text: "VUZP1 V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	unzip2     = &opcode{text: "VUZP2 V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	trn1       = &opcode{text: "VTRN1 V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	trn2       = &opcode{text: "VTRN2 V{b}.{T}, V{a}.{T}, V{d}.{T}"}
	rev64      = &opcode{text: "VREV64 V{a}.S4, V{d}.S4"}
	swapHalves = &opcode{text: "VEXT $8, V{a}.B16, V{a}.B16, V{d}.B16"}
	lookUp     = &opcode{text: "VTBL V{b}.B16, [V{a}.B16], V{d}.B16"}
	spread     = &opcode{text: "VDUP V{a}.{L}[{n}], V{d}.{T}", byLane: true}
	insert     = &opcode{text: "VMOV V{a}.{L}[{n}], V{d}.{L}[{bits}]", updates: true}
)

// The loads and stores. One of less than a vector zeroes the rest, unless it is of a lane.
var (
	load        = &opcode{text: "FMOV{L} {at}, F{d}"}
	loadElement = &opcode{text: "FMOV{L} {at}, F{d}"} // of a float that is only used by lane
	loadPair    = &opcode{text: "FLDP{L} {at}, (F{d}, F{e})", reach: paired}
	loadLane    = &opcode{text: "VLD1 {at}, V{d}.{L}[{n}]", reach: exact, updates: true}
	loadSpread  = &opcode{text: "VLD1R {at}, [V{d}.{T}]", reach: exact}
	loadInteger = &opcode{text: "MOV{U} {at}, R{d}"}
	store       = &opcode{text: "FMOV{L} F{a}, {at}"}
	storePair   = &opcode{text: "FSTP{L} (F{a}, F{b}), {at}", reach: paired}
	storeLane   = &opcode{text: "VST1 V{a}.{L}[{n}], {at}", reach: exact}
	prefetch    = &opcode{text: "PRFM {at}, PLDL2KEEP", reach: exact}
	// These interleave the lanes of two vectors.
	storeZipped4 = &opcode{text: "VST2 [V{a}.S4, V{b}.S4], {at}", reach: exact}
	storeZipped8 = &opcode{text: "VST2 [V{a}.D2, V{b}.D2], {at}", reach: exact}
)

// The instructions on general registers.
var (
	setSymbol   = &opcode{text: "MOVD {symbol}, R{d}"}
	setConstant = &opcode{text: "MOVD ${n}, R{d}"}
	copyPointer = &opcode{text: "MOVD R{a}, R{d}"}
	addConstant = &opcode{text: "ADD ${n}, R{a}, R{d}"}
	addShifted  = &opcode{text: "ADD R{b}<<{n}, R{a}, R{d}"}
	extract     = &opcode{text: "UBFX ${n}, R{a}, ${bits}, R{d}"}
	deposit     = &opcode{text: "UBFIZ ${n}, R{a}, ${bits}, R{d}"}
	andConstant = &opcode{text: "AND ${n}, R{a}, R{d}"}
	countDown   = &opcode{text: "SUBS $1, R{d}", updates: true}
)

// encode returns the word of an instruction whose opcode has one.
func (i *instruction) encode() uint32 {
	word := i.word | uint32(i.results[0].number) | uint32(i.operands[0].number)<<5
	if len(i.operands) > 1 {
		word |= uint32(i.operands[1].number) << 16
	}
	if i.sized && i.size == 8 {
		word |= 1 << 22
	}
	if i.shifts {
		word |= uint32(64-i.n) << 16
	}
	if i.byLane { // The lane's place in the vector, in 4 bytes, has its high bit at 11 and its low bit at 21.
		place := uint32(i.n * i.size / 4)
		word |= place>>1<<11 | place&1<<21
	}
	return word
}
