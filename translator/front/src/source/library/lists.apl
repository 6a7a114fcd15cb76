⍝ What `⎕CY 'dfns'` copies. Each function stands alone, since it may be the only one copied, and allows for any ⎕IO and
⍝ ⎕ML. An operator sets neither, since its operands would see that.
pmat←{
    origin←⎕IO ⋄ ⎕IO←0 ⋄ ⎕ML←1 ⋄ count←⊃⍵
    longer←{rest←⍵ ⋄ ⊃⍪/{⍵,rest+rest≥⍵}¨⍳1+⊢/⍴rest}
    origin+longer⍣count⊢1 0⍴0
}
cmat←{
    origin←⎕IO ⋄ ⎕IO←0 ⋄ ⎕ML←1 ⋄ size←⊃⍺ ⋄ count←⊃⍵
    size>count:0 size⍴0
    longer←{
        least←1+⊢/¯1,⍵ ⋄ choices←1+(count+(⊢/⍴⍵)-size)-least
        (choices⌿⍵),(⍳+/choices)+choices/least+choices-+\choices
    }
    origin+longer⍣size⊢1 0⍴0
}
to←{
    ⎕IO←0 ⋄ ⎕ML←1 ⋄ first←⊃⍺ ⋄ distance←(⊃⍵)-first
    step←distance{1=≢⍵:×⍺ ⋄ ⍵[1]-⊃⍵},⍺
    first+step×⍳0⌈1+⌊distance÷step+step=0
}
iotag←{
    ⍺←⍬ ⋄ 0=≢⍺:⍳⍵
    ⎕IO←0 ⋄ ⎕ML←1 ⋄ first←⊃⍺ ⋄ (last step)←2↑⍵,1
    between←{⍺+(×⍵-⍺)×(|step)×⍳1+⌊|(⍵-⍺)÷step}
    ' '≡⊃0⍴first:⎕UCS(⎕UCS first)between ⎕UCS last
    first between last
}
words←{
    ⎕IO←0 ⋄ ⎕ML←1 ⋄ text←,⍵
    ⍺←(⎕A,(¯1 ⎕C ⎕A),'_∆⍙',⎕UCS(192+⍳63)~215 247)⎕D
    (starts others)←2↑(⊆,⍺),⊂''
    at←1+⍳≢text ⋄ inside←(⌈\at×text∊starts)>⌈\at×~text∊starts,others
    (inside≠¯1↓2,inside)⊂text
}
dxb←{
    ⍺←' ' ⋄ ⎕IO←0 ⋄ ⎕ML←1
    1<|≡⍵:(⊂⍺)∇¨⍵
    kept←~∧⌿((×/¯1↓⍴⍵),¯1↑⍴,⍣(0=≢⍴⍵)⊢⍵)⍴⍵∊⍺
    ((⌽∨\⌽kept)∧kept∨¯1↓0,kept)/⍵
}
trav←{
    ⍝ The left operand sees each node before its children, which the right gives.
    total←⍺ ⍺⍺ ⍵ ⋄ children←⍺ ⍵⍵ ⍵
    0=≢children:total
    ⊇∇⍨/(⌽children),⊂total
}
bsearch←{
    ⍝ The least number in a range for which the operand holds, or one more than its end.
    holds←⍺⍺ ⋄ (low high)←⍵
    low{⍺≥⍵:⍺ ⋄ middle←⍺+⌊(⍵-⍺)÷2 ⋄ holds middle:⍺ ∇ middle ⋄ (middle+1)∇ ⍵}high+1
}
cache←{(keys:0⍴⊂⍬ ⋄ values:0⍴⊂⍬)}
memo←{
    ⍺←⊢ ⋄ store←⍵⍵ ⋄ key←⊂(⍺⊣0)(⍺⊣1)⍵ ⋄ at←store.keys⍳key
    (at-⎕IO)<≢store.keys:⊇store.values[at]
    value←⍺ ⍺⍺ ⍵ ⋄ store.keys,←key ⋄ store.values,←⊂value
    value
}
