routes←⍬ ⋄ box←(count:0)
add←{⎕←'adding' ⋄ ⍞←'to' ⋄ routes,←⍵}
tick←{box.count+←⍵ ⋄ box.count}
add 10
⎕←≢add 20
:If 1 ⋄ ⎕←'twice' ⋄ tick 2 ⋄ :EndIf
:Trap 0 ⋄ add 30 ⋄ ÷≢⍬,1↑routes ⋄ :EndTrap
known←{routes,⍵}
⎕RL←7
?1000
roll←{?⍵⍴1000}
