<problem short-name="sum">
  <judging input-file="" output-file="">
    <testset name="tests">
      <time-limit>2000</time-limit>
      <memory-limit>268435456</memory-limit>
      <input-path-pattern>tests/%02d</input-path-pattern>
      <answer-path-pattern>tests/%02d.a</answer-path-pattern>
      <tests>
        <test method="generated" cmd="uniform 1000"/>
        <test method="generated" cmd="skewed 1000"/>
        <test method="generated" cmd="permutation 1000"/>
      </tests>
    </testset>
  </judging>
  <files>
    <resources><file path="files/testlib.h" type="h.g++"/></resources>
    <executables>
      <executable><source path="files/uniform.cpp" type="cpp.g++17"/></executable>
      <executable><source path="files/skewed.cpp" type="cpp.g++17"/></executable>
      <executable><source path="files/permutation.cpp" type="cpp.g++17"/></executable>
    </executables>
  </files>
  <assets>
    <checker type="testlib"><source path="files/check.cpp" type="cpp.g++17"/></checker>
    <validators><validator><source path="files/validate.cpp" type="cpp.g++17"/></validator></validators>
    <solutions>
      <solution tag="main"><source path="solutions/sum.c" type="c.gcc"/></solution>
    </solutions>
  </assets>
</problem>
