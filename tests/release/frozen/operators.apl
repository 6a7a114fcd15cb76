⍝ Every operator, as an operand so that it is not expanded, and every form of dfn.
v←⌽3 1 2 ⋄ m←2 3⍴⍳6
on←{⍺←⊢ ⋄ ⍺ ⍺⍺ ⍵}
(-¨v)(+⍨on v)(7⍨on v)(+/m)(+⌿m)(+\m)(+⍀m)({⍺,≢⍵}⌸v)(v+.×v)(v∘.+v)(+/[1]m)
(-∘÷on 2)(2∘×on v)((-∘1)on v)(-⍤÷on 2)((⊂⍤1)m)(2+⍥-on 3)((≢⍥1)v v)(-⍛+on 3)(-⍢(1∘↑)v)
((-,÷)on 2)((1+⊢)on 2)((2∘×⍣3)1)((⌊2÷⍨⊢)⍣≡9)({⊂⍵}⌺3⊢v)
(-@(2∘|)v)((-@1)v)(0@(2∘|)v)((0@1)v)
({⍺←0 ⋄ ⍺+⍵}on 1)(1{⍺,⍵}¨2 3)({⍵,1}¨2)
grow←{⍵=0:⍺⍺ 7 ⋄ (-∘⍺⍺)∇∇ ⍵-1} ⋄ ⊢grow 3
quiet←{⍵:r←1 ⋄ 2} ⋄ quiet 1 ⋄ quiet 0
{⎕IO←0 ⋄ ⍳⍵}2
{}0
tree←{⍵=0:'' ⋄ '(',(∇⍵-1),')'} ⋄ tree 2
{11::'domain' ⋄ ÷⍵}0
⎕TSYNC{v+⍵}&1
⎕TSYNC 1{⍺+⍵}&2
(a b)←1 2 ⋄ a+b
x←⍳5 ⋄ x[2]←9 ⋄ x[1]+←1 ⋄ (2↑x)←0 ⋄ (2↑x)+←1 ⋄ (3⊃x)←8 ⋄ (⊃⌽x)←7 ⋄ x
y←⍳3 ⋄ _←{y,←⍵ ⋄ y[1]{⍺+⍵}←1 ⋄ y[2]←y[3] ⋄ ⎕NC'y'}4 ⋄ y
⎕TSYNC{y,⍵}&1
:Namespace Inner
⎕IO←0
Indices←{⍳⍵}
:EndNamespace
Inner.Indices 2
∇r←Outer n;shared;⎕IO;a;b
⎕IO←0 ⋄ shared←n ⋄ r←Reader
:For a b :InEach (1 2)(3 4)
r,←a+b
:End
:Select n
:CaseList 1 2
r,←'few'
:End
:Trap 0
r,←÷0×n
:Else
r,←'trapped'
:End
→(n>0)/Done
r←⍬
Done:
∇
∇r←Reader
r←shared
∇
Outer 1
