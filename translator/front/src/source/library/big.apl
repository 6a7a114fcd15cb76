⍝ Whole numbers of any size.
xtimes←{
    ⎕IO←0 ⋄ ⎕ML←1 ⋄ left←,⍺ ⋄ right←,⍵
    sums←+⌿(-⍳≢left)⌽((≢left),¯1+(≢left)+≢right)↑left∘.×right
    digits←{∧/⍵<10:⍵ ⋄ ∇(0,10|⍵)+(⌊⍵÷10),0}sums
    (-1⌈+/∨\digits≠0)↑digits
}
big←{
    ⍝ The operand is known by what it makes of small numbers. Inside, a number is a vector of groups of four digits,
    ⍝ lowest first, that all have its sign.
    ⍺←⊢ ⋄ dyadic←(⍺⊣0)≡⍺⊣1 ⋄ left←⍺⊣0
    tests←⍺⍺{⍵:2 3 3 ⍺⍺ 3 3 2 ⋄ ⍺⍺ 2 ¯2 0}dyadic
    left{
        ⎕IO←0 ⋄ ⎕ML←1 ⋄ ⎕CT←0 ⋄ ⎕PP←17
        trim←{(⌽∨\⌽⍵≠0)/⍵} ⋄ sign←{×⊃⌽trim ⍵}
        carry←{∧/(⍵≥0)∧⍵<10000:trim ⍵ ⋄ ∇ trim((10000|⍵),0)+0,⌊⍵÷10000}
        add←{sum←⊃+/((≢⍺)⌈≢⍵)↑¨⍺ ⍵ ⋄ (sign sum)×carry sum×sign sum}
        times←{
            (≢⍺)>≢⍵:⍵ ∇ ⍺
            0=≢⍺:⍬
            (sign ⍺)×(sign ⍵)×carry+⌿(-⍳≢⍺)⌽((≢⍺),(≢⍺)+≢⍵)↑|⍺∘.×⍵
        }
        ⍝ The quotient and the remainder of the magnitudes.
        divide←{
            0=≢⍵:'division by zero'⎕SIGNAL 11
            divisor←|⍵ ⋄ lead←{10000⊥⌽¯4↑(1+≢divisor)↑⍵}
            next←{
                rest←trim ⍺,1⊃⍵
                guess←⌊(lead rest)÷1+lead divisor
                (digit rest)←guess{less←⍵ add-divisor ⋄ 0>sign less:⍺ ⍵ ⋄ (⍺+1)∇ less}rest add-divisor times trim,guess
                (digit,⊃⍵)rest
            }
            trim¨⊃next/(|⍺),⊂⍬ ⍬
        }
        power←{0=⍵:,1 ⋄ half←⍺ ∇⌊⍵÷2 ⋄ (half times half)times(1+2|⍵)⊃⍬(,1)⍺}
        read←{
            ' '≢⊃0⍴⍵:(×⊃⍵)×trim⌽(6⍴10000)⊤|⊃⍵
            digits←⎕D⍳(,⍵)~'¯-, '
            10∊digits:'big takes whole numbers'⎕SIGNAL 11
            (¯1*∨/,⍵∊'¯-')×trim⌽10⊥⍉((⌈(≢digits)÷4),4)⍴(-4×⌈(≢digits)÷4)↑digits
        }
        write←{digits←0,,⍉(4⍴10)⊤⌽|⍵ ⋄ ((0>sign ⍵)/'¯'),⎕D[(-1⌈+/∨\digits≠0)↑digits]}
        w←read ⍵
        ~dyadic:{⍵≡2 ¯2 0:write w ⋄ ⍵≡¯2 2 0:write-w ⋄ ⍵≡2 2 0:write|w ⋄ ⍵≡1 ¯1 0:sign w ⋄ 'big takes + - × | monadically'⎕SIGNAL 16}tests
        a←read ⍺
        tests≡5 6 5:write a add w
        tests≡¯1 0 1:write a add-w
        tests≡6 9 6:write a times w
        tests≡2 3 3÷3 3 2:write(sign a)×(sign w)×⊃a divide w
        (tests≡8 27 9)∧0≤sign w:write a power 10000⊥⌽w
        tests≡1 0 2:write{0=≢a:w ⋄ rest←(sign w)×1⊃w divide a ⋄ 0>(sign rest)×sign a:rest add a ⋄ rest}0
        tests≡2 3 2:write(0<sign a add-w)⊃a w
        tests≡3 3 3:write(0<sign a add-w)⊃w a
        ∧/tests∊0 1:tests[1+sign a add-w]
        'big takes + - × ÷ | * ⌊ ⌈ and the comparisons'⎕SIGNAL 16
    }⍵
}
