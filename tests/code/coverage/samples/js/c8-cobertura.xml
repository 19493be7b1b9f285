<?xml version="1.0" ?>
<!DOCTYPE coverage SYSTEM "http://cobertura.sourceforge.net/xml/coverage-04.dtd">
<coverage lines-valid="20" lines-covered="13" line-rate="0.65" branches-valid="6" branches-covered="5" branch-rate="0.8332999999999999" timestamp="1798144166464" complexity="0" version="0.1">
  <sources>
    <source>/builds/shop</source>
  </sources>
  <packages>
    <package name="main" line-rate="0.65" branch-rate="0.8332999999999999">
      <classes>
        <class name="cart.js" filename="src/cart.js" line-rate="0.65" branch-rate="0.8332999999999999">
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
            <line number="1" hits="1" branch="true" condition-coverage="100% (1/1)"/>
            <line number="2" hits="1" branch="false"/>
            <line number="3" hits="3" branch="true" condition-coverage="100% (1/1)"/>
            <line number="4" hits="3" branch="true" condition-coverage="100% (1/1)"/>
            <line number="5" hits="1" branch="false"/>
            <line number="6" hits="1" branch="false"/>
            <line number="7" hits="2" branch="true" condition-coverage="100% (1/1)"/>
            <line number="8" hits="3" branch="true" condition-coverage="0% (0/1)"/>
            <line number="9" hits="0" branch="false"/>
            <line number="10" hits="0" branch="false"/>
            <line number="11" hits="0" branch="false"/>
            <line number="12" hits="2" branch="true" condition-coverage="100% (1/1)"/>
            <line number="13" hits="3" branch="false"/>
            <line number="14" hits="1" branch="false"/>
            <line number="15" hits="0" branch="false"/>
            <line number="16" hits="0" branch="false"/>
            <line number="17" hits="0" branch="false"/>
            <line number="18" hits="0" branch="false"/>
            <line number="19" hits="1" branch="false"/>
            <line number="20" hits="1" branch="false"/>
          </lines>
        </class>
      </classes>
    </package>
  </packages>
</coverage>
