⍝ Sudoku by depth-first search, always trying the cell with the fewest candidates.
⎕IO←0
row←⌊(⍳81)÷9
column←9|⍳81
box←(3×⌊row÷3)+⌊column÷3
peers←(∘.=⍨row)∨(∘.=⍨column)∨∘.=⍨box

solve←{
    grid←⍵
    open←⍸grid=0
    0=≢open:grid
    choices←{(1+⍳9)~peers[⍵;]/grid}¨open
    best←⊃⍋≢¨choices
    {
        0=≢⍵:⍬
        result←solve(⊃⍵)@(open[best])⊢grid
        0<≢result:result
        ∇ 1↓⍵
    }best⊃choices
}

puzzle←'.2.4.6.8.4.6.8.1.3.8.1.3.5.2.4.6.8.1.6.8.1.3.8.1.3.5.7.4.6.8.1.6.8.1.3.5.1.3.5.7.'
9 9⍴solve 10|⎕D⍳puzzle
