package sketch

const givenName Method = "given"

// given is the modulation whose features are a second vector of the row. Those are that vector's monomials of degree 1.
var given = Definition{
	Name:           givenName,
	Kernels:        onlyPolynomial,
	OnlyModulation: true,
	OwnVector:      true,
	Field:          Real,
	MaxDegree:      MaxPlainDegree,
	OnlyDegree:     1,
	Conditions: []Condition{{[]string{"gamma", "coef0", "split", "method"}, func(k Keys) string {
		return when(k.Gamma != 1 || k.Coef0 != 0 || k.Split, "gamma, coef0 and split are not used by features that the caller gives: remove them")
	}}},
	Build: func(k Keys) Sketch {
		k.Output = k.InputDim()
		return Monomials{k.shapeIn(Real), k.polynomial()}
	},
	Rivals: noRivals,
}
