<?xml version="1.0" encoding="UTF-8"?>
<coverage generated="1798144166469" clover="3.2.0">
  <project timestamp="1798144166469" name="All files">
    <metrics statements="20" coveredstatements="13" conditionals="6" coveredconditionals="5" methods="2" coveredmethods="1" elements="28" coveredelements="19" complexity="0" loc="20" ncloc="20" packages="1" files="1" classes="1"/>
    <file name="cart.js" path="/builds/shop/src/cart.js">
      <metrics statements="20" coveredstatements="13" conditionals="6" coveredconditionals="5" methods="2" coveredmethods="1"/>
      <line num="1" count="1" type="cond" truecount="1" falsecount="0"/>
      <line num="2" count="1" type="stmt"/>
      <line num="3" count="3" type="cond" truecount="1" falsecount="0"/>
      <line num="4" count="3" type="cond" truecount="1" falsecount="0"/>
      <line num="5" count="1" type="stmt"/>
      <line num="6" count="1" type="stmt"/>
      <line num="7" count="2" type="cond" truecount="1" falsecount="0"/>
      <line num="8" count="3" type="cond" truecount="0" falsecount="1"/>
      <line num="9" count="0" type="stmt"/>
      <line num="10" count="0" type="stmt"/>
      <line num="11" count="0" type="stmt"/>
      <line num="12" count="2" type="cond" truecount="1" falsecount="0"/>
      <line num="13" count="3" type="stmt"/>
      <line num="14" count="1" type="stmt"/>
      <line num="15" count="0" type="stmt"/>
      <line num="16" count="0" type="stmt"/>
      <line num="17" count="0" type="stmt"/>
      <line num="18" count="0" type="stmt"/>
      <line num="19" count="1" type="stmt"/>
      <line num="20" count="1" type="stmt"/>
    </file>
  </project>
</coverage>
