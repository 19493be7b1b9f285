<?xml version="1.0" ?>
<!DOCTYPE coverage SYSTEM "http://cobertura.sourceforge.net/xml/coverage-04.dtd">
<coverage lines-valid="9" lines-covered="5" line-rate="0.5555" branches-valid="4" branches-covered="3" branch-rate="0.75" timestamp="1798144167549" complexity="0" version="0.1">
  <sources>
    <source>/builds/shop</source>
  </sources>
  <packages>
    <package name="main" line-rate="0.5555" branch-rate="0.75">
      <classes>
        <class name="cart.js" filename="src/cart.js" line-rate="0.5555" branch-rate="0.75">
          <methods>
            <method name="discount" hits="3" signature="()V">
              <lines>
                <line number="3" hits="3"/>
              </lines>
            </method>
            <method name="refund" hits="0" signature="()V">
              <lines>
                <line number="15" hits="0"/>
              </lines>
            </method>
          </methods>
          <lines>
            <line number="4" hits="3" branch="true" condition-coverage="100% (2/2)"/>
            <line number="5" hits="1" branch="false"/>
            <line number="8" hits="2" branch="true" condition-coverage="50% (1/2)"/>
            <line number="9" hits="0" branch="false"/>
            <line number="10" hits="0" branch="false"/>
            <line number="12" hits="2" branch="false"/>
            <line number="16" hits="0" branch="false"/>
            <line number="17" hits="0" branch="false"/>
            <line number="20" hits="1" branch="false"/>
          </lines>
        </class>
      </classes>
    </package>
  </packages>
</coverage>
