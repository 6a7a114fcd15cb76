⍝ An arithmetic parser made of dops. A parser takes text and gives its value and the rest.
chain←{                             ⍝ One or more ⍺⍺, joined by the signs in ⍵⍵.
    operand←⍺⍺ ⋄ signs←⍵⍵
    {
        (left rest)←⍵
        ~(⊃rest)∊signs:⍵
        (right more)←operand 1↓rest
        ∇(('+-*/'⍳⊃rest)⊃left(+,-,×,÷)right)more
    }operand ⍵
}
number←{digits←∧\⍵∊⎕D ⋄ (10⊥¯1+⎕D⍳digits/⍵)((~digits)/⍵)}
factor←{'('≠⊃⍵:number ⍵ ⋄ 0 1{⍺:1↓⍵ ⋄ ⍵}¨sum 1↓⍵}
sum←{factor chain'*/'chain'+-'⊢⍵}

{⊃sum ⍵~' '}¨'1 + 2 * 3' '(1 + 2) * 3' '100 - 10 - 18 / 4'
