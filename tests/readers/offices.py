"""Layouts of statistical offices' downloads, with made-up places and figures.

In each, 411 is the figure for the youngest boys. An entry has the file's text and that figure's keys.
"""

BOYS = {"sex": "male", "age": "0-4"}
WONDER_AGES = ("< 1 year", "1-4 years", "5+ years")
OFFICES = {
    "ONS mid-year estimates": (
        "MYE2: Population estimates: Males by single year of age, mid-2027\n\n"
        "Code,Name,Geography,All ages,0,1,2,3,4+\n"
        "E06000901,Ashby,Unitary Authority,2011,411,400,400,400,400\n"
        "E06000902,Brook,Unitary Authority,1500,300,300,300,300,300",
        {"area": "Ashby", "sex": "male", "age": "0"},
    ),
    "ONS ward estimates": (
        "Mid-year population estimates by ward\n\n"
        "LAD 2023 Code,LAD 2023 Name,Ward 2023 Code,Ward 2023 Name,Total,F0,F1,F2,M0,M1,M2\n"
        "E08000901,Northland,E05000001,Ashby,2411,400,400,400,411,400,400\n"
        "E08000901,Northland,E05000002,Brook,1800,300,300,300,300,300,300",
        {"area": "Ashby", "sex": "male", "age": "0"},
    ),
    "Nomis": (
        "DATE_NAME,GEOGRAPHY_NAME,GEOGRAPHY_CODE,GENDER_NAME,C_AGE_NAME,MEASURES_NAME,"
        "OBS_VALUE,OBS_STATUS_NAME\n"
        "2027,Ashby,E06000901,Male,Age 0,Value,411,Normal Value\n"
        "2027,Ashby,E06000901,Male,Aged 1+,Value,900,Normal Value\n"
        "2027,Ashby,E06000901,Female,Age 0,Value,400,Normal Value\n"
        "2027,Ashby,E06000901,Female,Aged 1+,Value,950,Normal Value",
        {"year": 2027, "area": "Ashby", "sex": "male", "age": "0"},
    ),
    "UN population prospects": (
        "LocID,Location,VarID,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal\n"
        "901,Northland,2,Medium,2027,2027.5,0-4,0,5,411,400,811\n"
        "901,Northland,2,Medium,2027,2027.5,5+,5,-1,900,950,1850",
        {"year": 2027, **BOYS},
    ),
    "World Bank": (
        "Country Name,Country Code,Series Name,Series Code,2026 [YR2026],2027 [YR2027]\n"
        + "\n".join(
            f'Northland,NOR,"Population ages {age}, {sex}",SP.POP.{i}{sex[0]},400,{first + i}'
            for sex, first in (("female", 400), ("male", 411))
            for i, age in enumerate(["00-04", "05-09", "10 and above"])
        ),
        {"year": 2027, **BOYS},
    ),
    "e-Stat's API as CSV": (
        '"TITLE","男女別人口"\n"VALUE"\n'
        '"tab_code","表章項目","cat01_code","男女別","cat02_code","年齢","area_code","地域","time_code","時間軸",'
        '"unit","value","annotation"\n'
        + "\n".join(
            f'"020","人口","{s}","{sex}","00{a}","{age}","99201","甲野市","2027000000","2027年","人","{n}",""'
            for s, sex, numbers in ((1, "男", (411, 900)), (2, "女", (400, 950)))
            for a, (age, n) in enumerate(zip(("0～4歳", "5歳以上"), numbers, strict=True))
        ),
        {"year": 2027, "area": "甲野市", **BOYS},
    ),
    "e-Stat's small areas": (
        "KEY_CODE,HYOSYO,CITYNAME,NAME,HTKSYORI,HTKSAKI,GASSAN,"
        + ",".join(f"T00109900{i}" for i in range(1, 9))
        + "\n,,,,,,,男の総数、年齢「不詳」含む,男０～４歳,男５～９歳,男１０歳以上,"
        "女の総数、年齢「不詳」含む,女０～４歳,女５～９歳,女１０歳以上\n"
        "992010010,3,甲野市,北町,0,,,1211,411,400,400,1200,400,400,400\n"
        "992010020,3,甲野市,南町,0,,,900,300,300,300,900,300,300,300",
        {"area_code": "992010010", **BOYS},
    ),
    "CDC WONDER": (
        "Notes\tFive-Year Age Groups\tFive-Year Age Groups Code\tGender\t"
        "Gender Code\tYear\tYear Code\tDeaths\n"
        + "\n".join(
            f"\t{age}\t{code}\t{sex}\t{sex[0]}\t2027\t2027\t{n}"
            for sex, numbers in (("Male", (411, 90, 900)), ("Female", (400, 80, 950)))
            for age, code, n in zip(WONDER_AGES, ("1", "1-4", "5+"), numbers, strict=True)
        )
        + "\nTotal\t\t\t\t\t\t\t2831\n---\nDataset: made up",
        {"year": 2027, "sex": "male", "age": "0"},
    ),
    "American Community Survey": (
        "Geography,Geographic Area Name,Estimate!!Total:,"
        + ",".join(
            f"Estimate!!Total:!!{sex}:{age}"
            for sex in ("Male", "Female")
            for age in ("", "!!Under 5 years", "!!5 to 9 years", "!!10 years and over")
        )
        + "\n0400000US91,Northland,2411,1211,411,400,400,1200,400,400,400"
        "\n0400000US92,Southland,1800,900,300,300,300,900,300,300,300",
        {"area": "0400000US91", **BOYS},
    ),
    "Ireland's PxStat": (
        '"STATISTIC","Statistic Label","TLIST(A1)","Year","C02076V02508","Age Group","C02199V02655","Sex",'
        '"UNIT","VALUE"\n'
        + "\n".join(
            f'"PEA99","Population","2027","2027","{a}","{age}","{s}","{sex}","Thousand","{n}"'
            for s, sex, numbers in ((1, "Male", (0.411, 0.9)), (2, "Female", (0.4, 0.95)))
            for a, age, n in zip((205, 610), ("0 - 4 years", "5 years and over"), numbers, strict=True)
        ),
        {"year": 2027, **BOYS},
    ),
    "WHO life tables": (
        ",,2027,2027\nIndicator,Age Group,Male,Female\n"
        "ndx - number of people dying between ages x and x+n,<1 year,411,300\n"
        "ndx - number of people dying between ages x and x+n,1+ years,99589,99700\n"
        "lx - number of people left alive at age x,<1 year,100000,100000\n"
        "lx - number of people left alive at age x,1+ years,99589,99700",
        {"year": 2027, "sex": "male", "age": "0"},
    ),
    "US Census Bureau": (
        "SUMLEV,REGION,DIVISION,STATE,NAME,SEX,AGE,POPEST2027_CIV\n"
        "040,1,1,91,Northland,1,0,411\n040,1,1,91,Northland,1,1,900\n040,1,1,91,Northland,1,999,1311\n"
        "040,1,1,91,Northland,2,0,400\n040,1,1,91,Northland,2,1,950\n040,1,1,91,Northland,2,999,1350",
        {"sex": "male", "age": "0"},
    ),
}
