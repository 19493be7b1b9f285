<?xml version="1.0" encoding="UTF-8"?>
<coverage generated="1798144167551" clover="3.2.0">
  <project timestamp="1798144167551" name="All files">
    <metrics statements="9" coveredstatements="5" conditionals="4" coveredconditionals="3" methods="2" coveredmethods="1" elements="15" coveredelements="9" complexity="0" loc="9" ncloc="9" packages="1" files="1" classes="1"/>
    <file name="cart.js" path="/builds/shop/src/cart.js">
      <metrics statements="9" coveredstatements="5" conditionals="4" coveredconditionals="3" methods="2" coveredmethods="1"/>
      <line num="4" count="3" type="cond" truecount="2" falsecount="0"/>
      <line num="5" count="1" type="stmt"/>
      <line num="8" count="2" type="cond" truecount="1" falsecount="1"/>
      <line num="9" count="0" type="stmt"/>
      <line num="10" count="0" type="stmt"/>
      <line num="12" count="2" type="stmt"/>
      <line num="16" count="0" type="stmt"/>
      <line num="17" count="0" type="stmt"/>
      <line num="20" count="1" type="stmt"/>
    </file>
  </project>
</coverage>
