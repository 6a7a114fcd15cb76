⍝ Totals a CSV of sales by region, and reports them as JSON.
lines←'region,item,amount' 'north,tea,12.5' 'south,"jam, plum",4' 'north,rye,3' 'south,tea,6.25'
(rows header)←⎕CSV lines'N'(1 1 2)1
column←{rows[;header⍳⊂⍵]}
totals←(column'region'){⊂(region:⊃⍺ ⋄ orders:≢⍵ ⋄ total:+/⍵)}⌸column'amount'
⎕JSON totals
