Attribute VB_Name = "Bermudan"
' Generated from excel/src/functions/table.rs. Do not edit.
' The worksheet functions of bermudan for Office 2010 and later, 32-bit or 64-bit, on Windows.
' It needs bermudan.dll, of Office's width. If that does not load, =BERM_VERSION() says why.
' This module only copies cells to and from the library.
Option Explicit

Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
Private Declare PtrSafe Function FreeLibrary Lib "kernel32" (ByVal library As LongPtr) As Long
Private Declare PtrSafe Function GetModuleHandleW Lib "kernel32" (ByVal title As LongPtr) As LongPtr
Private Declare PtrSafe Function GetProcAddress Lib "kernel32" (ByVal library As LongPtr, ByVal title As String) As LongPtr
Private Declare PtrSafe Function GetFileAttributesW Lib "kernel32" (ByVal path As LongPtr) As Long
Private Declare PtrSafe Function GetEnvironmentVariableW Lib "kernel32" (ByVal title As LongPtr, ByVal buffer As LongPtr, ByVal capacity As Long) As Long
Private Declare PtrSafe Sub berm_sheet_begin Lib "bermudan.dll" (ByVal title As LongPtr, ByVal length As Long, ByVal epoch As Long)
Private Declare PtrSafe Sub berm_sheet_caller Lib "bermudan.dll" (ByVal sheet As LongPtr, ByVal length As Long, ByVal row As Long, ByVal column As Long)
Private Declare PtrSafe Sub berm_sheet_caller_size Lib "bermudan.dll" (ByVal rows As Long, ByVal columns As Long)
Private Declare PtrSafe Sub berm_sheet_reference Lib "bermudan.dll" (ByVal sheet As LongPtr, ByVal length As Long, ByVal row As Long, ByVal column As Long)
Private Declare PtrSafe Sub berm_sheet_argument Lib "bermudan.dll" (ByVal rows As Long, ByVal columns As Long)
Private Declare PtrSafe Sub berm_sheet_put_number Lib "bermudan.dll" (ByVal row As Long, ByVal column As Long, ByVal number As Double)
Private Declare PtrSafe Sub berm_sheet_put_text Lib "bermudan.dll" (ByVal row As Long, ByVal column As Long, ByVal units As LongPtr, ByVal length As Long)
Private Declare PtrSafe Sub berm_sheet_put_flag Lib "bermudan.dll" (ByVal row As Long, ByVal column As Long, ByVal flag As Long)
Private Declare PtrSafe Sub berm_sheet_put_error Lib "bermudan.dll" (ByVal row As Long, ByVal column As Long, ByVal code As Long)
Private Declare PtrSafe Sub berm_sheet_run Lib "bermudan.dll" ()
Private Declare PtrSafe Function berm_sheet_is_volatile Lib "bermudan.dll" () As Long
Private Declare PtrSafe Function berm_sheet_rows Lib "bermudan.dll" () As Long
Private Declare PtrSafe Function berm_sheet_columns Lib "bermudan.dll" () As Long
Private Declare PtrSafe Function berm_sheet_kind Lib "bermudan.dll" (ByVal row As Long, ByVal column As Long) As Long
Private Declare PtrSafe Function berm_sheet_number Lib "bermudan.dll" (ByVal row As Long, ByVal column As Long) As Double
Private Declare PtrSafe Function berm_sheet_text Lib "bermudan.dll" (ByVal row As Long, ByVal column As Long, ByVal buffer As LongPtr, ByVal capacity As Long) As Long

Private Const KIND_NUMBER As Long = 1
Private Const KIND_ERROR As Long = 2
' VBA's number for an error value is the library's plus this.
Private Const ERROR_BASE As Long = 2000
Private Const ERROR_VALUE As Long = 15
Private Const ERROR_NAME As Long = 29
Private Const ERROR_NOT_AVAILABLE As Long = 42
Private Const EPOCH_1904 As Long = 1462
' Asking for a sheet's used range takes longer than reading this many cells.
Private Const FEW_CELLS As Long = 4096
' One longer text in an array makes Excel show #VALUE! in place of all of it.
Private Const LONGEST_IN_TABLE As Long = 255

Private Const LIBRARY_FILE As String = "bermudan.dll"
Private Const NEWEST_EXPORT As String = "berm_sheet_is_volatile"
Private Const WINDOWS_NOT_FOUND As Long = 126
Private Const WINDOWS_BAD_FORMAT As Long = 193
#If Win64 Then
Private Const OFFICE_BITS As String = "64"
#Else
Private Const OFFICE_BITS As String = "32"
#End If

Private isLoaded As Boolean
Private loadFailure As String
Private callTitle As String
Private callEpoch As Long
Private isFromCell As Boolean
' False once the call cannot run: there is no library, or an input is not calculated yet.
Private canRun As Boolean

' A Declare binds to the first library of its name in the process, wherever that came from.
Private Function FindLibrary() As Boolean
    Dim title As String, library As LongPtr, subfolder As String, home As String
    title = LIBRARY_FILE
    library = GetModuleHandleW(StrPtr(title))
    If library <> 0 Then
        FindLibrary = GetProcAddress(library, NEWEST_EXPORT) <> 0
        loadFailure = "Excel has already loaded a " & title & " that is older than this module. Replace it, and restart Excel."
        Exit Function
    End If
    loadFailure = ""
    subfolder = "windows-" & OFFICE_BITS & "\"
    FindLibrary = True
    ' The path is empty until the workbook is saved, and is a URL on OneDrive and SharePoint.
    home = ThisWorkbook.Path
    If home <> "" And InStr(home, "://") = 0 Then
        If TryToLoad(home & "\" & title) Then Exit Function
        If TryToLoad(home & "\" & subfolder & title) Then Exit Function
    End If
    home = LocalAppData()
    If home <> "" Then
        If TryToLoad(home & "\bermudan\" & subfolder & title) Then Exit Function
    End If
    If TryToLoad(title) Then Exit Function
    FindLibrary = False
    If loadFailure = "" Then loadFailure = title & " was not found."
    loadFailure = loadFailure & " Copy the release's " & subfolder & title & " into %LOCALAPPDATA%\bermudan\" & subfolder & " and press F9."
End Function

' Environ would spoil a user's name that is outside the local code page.
Private Function LocalAppData() As String
    Dim title As String, units As String, length As Long
    title = "LOCALAPPDATA"
    units = Space$(1024)
    length = GetEnvironmentVariableW(StrPtr(title), StrPtr(units), Len(units))
    If length < Len(units) Then LocalAppData = Left$(units, length)
End Function

' Keeps what is wrong with the first file that is there but cannot be used.
Private Function TryToLoad(ByVal fullPath As String) As Boolean
    Dim library As LongPtr, code As Long, fault As String
    library = LoadLibraryW(StrPtr(fullPath))
    If library = 0 Then
        code = Err.LastDllError
        ' Windows also says "not found" of a file that is there, if it lacks something that the file needs.
        If code = WINDOWS_NOT_FOUND And GetFileAttributesW(StrPtr(fullPath)) = -1 Then Exit Function
        fault = "did not load: Windows gave error " & code & "."
        If code = WINDOWS_BAD_FORMAT Then fault = "is not a " & OFFICE_BITS & "-bit DLL, which this Excel needs."
    ElseIf GetProcAddress(library, NEWEST_EXPORT) = 0 Then
        ' Left loaded, it could not be replaced, and the Declares would bind to it.
        FreeLibrary library
        fault = "is older than this module."
    Else
        TryToLoad = True
        Exit Function
    End If
    If fullPath = LIBRARY_FILE Then fullPath = fullPath & " on the PATH"
    If loadFailure = "" Then loadFailure = fullPath & " " & fault
End Function

Private Function SheetName(ByVal area As Object) As String
    SheetName = "[" & area.Worksheet.Parent.Name & "]" & area.Worksheet.Name
End Function

' A macro has no calling cell, and its numbers are dates of the active workbook.
Private Sub BeginCall(ByVal title As String)
    Dim origin As Object, book As Object, sheet As String
    If Not isLoaded Then isLoaded = FindLibrary()
    callTitle = title
    canRun = isLoaded
    If Not canRun Then Exit Sub
    If IsObject(Application.Caller) Then
        Set origin = Application.Caller
        Set book = origin.Worksheet.Parent
    Else
        Set book = ActiveWorkbook
    End If
    callEpoch = 0
    If Not book Is Nothing Then
        If book.Date1904 Then callEpoch = EPOCH_1904
    End If
    berm_sheet_begin StrPtr(title), Len(title), callEpoch
    isFromCell = Not origin Is Nothing
    If isFromCell Then
        sheet = SheetName(origin)
        berm_sheet_caller StrPtr(sheet), Len(sheet), origin.Row, origin.Column
        berm_sheet_caller_size origin.Rows.Count, origin.Columns.Count
    End If
End Sub

Private Sub AddReference(Optional ByVal given As Variant)
    Dim area As Object, sheet As String
    If Not canRun Or Not IsObject(given) Then Exit Sub
    Set area = given
    sheet = SheetName(area)
    berm_sheet_reference StrPtr(sheet), Len(sheet), area.Row, area.Column
End Sub

Private Sub AddArgument(Optional ByVal given As Variant)
    If Not canRun Then Exit Sub
    If IsMissing(given) Then
        berm_sheet_argument 1, 1
    ElseIf IsObject(given) Then
        AddRange given
    Else
        AddValues given
    End If
End Sub

Private Sub AddRange(ByVal area As Object)
    Dim part As Object, height As Long, breadth As Long, contents As Variant
    If area.Areas.Count > 1 Then
        ' Value2 would give the first area alone.
        AddValues CVErr(ERROR_BASE + ERROR_VALUE)
        Exit Sub
    End If
    height = area.Rows.Count
    breadth = area.Columns.Count
    berm_sheet_argument height, breadth
    Set part = area
    If CDbl(height) * breadth > FEW_CELLS Then Set part = Application.Intersect(area, area.Worksheet.UsedRange)
    If part Is Nothing Then Exit Sub
    contents = part.Value2
    If IsUncalculated(part, contents) Then
        canRun = False
    ElseIf IsArray(contents) Then
        PutTable part.Row - area.Row, part.Column - area.Column, contents
    Else
        PutCell part.Row - area.Row, part.Column - area.Column, contents
    End If
End Sub

' A formula's cell is empty only until Excel calculates it. Each question to Excel is slow, so this
' asks about the whole range, then a column, and only then each run of empty cells in it.
Private Function IsUncalculated(ByVal area As Object, ByRef contents As Variant) As Boolean
    Dim j As Long
    If Not IsArray(contents) Then
        If IsEmpty(contents) Then IsUncalculated = HasAnyFormula(area)
    ElseIf HasAnyFormula(area) Then
        For j = 1 To UBound(contents, 2)
            If HasEmptyFormula(area, contents, j) Then
                IsUncalculated = True
                Exit Function
            End If
        Next j
    End If
End Function

Private Function HasEmptyFormula(ByVal area As Object, ByRef contents As Variant, ByVal j As Long) As Boolean
    Dim height As Long, i As Long, blanks As Long, isBlank As Boolean
    height = UBound(contents, 1)
    If Not HasAnyFormula(area.Cells(1, j).Resize(height, 1)) Then Exit Function
    For i = 1 To height + 1
        isBlank = False
        If i <= height Then isBlank = IsEmpty(contents(i, j))
        If isBlank Then
            blanks = blanks + 1
        ElseIf blanks > 0 Then
            HasEmptyFormula = HasAnyFormula(area.Cells(i - blanks, j).Resize(blanks, 1))
            If HasEmptyFormula Then Exit Function
            blanks = 0
        End If
    Next i
End Function

' HasFormula is Null if only some of the cells have one.
Private Function HasAnyFormula(ByVal area As Object) As Boolean
    Dim answer As Variant
    answer = area.HasFormula
    If IsNull(answer) Then HasAnyFormula = True Else HasAnyFormula = answer
End Function

Private Sub AddValues(ByVal given As Variant)
    Dim first As Long, j As Long
    If Not IsArray(given) Then
        berm_sheet_argument 1, 1
        PutCell 0, 0, given
    ElseIf HasColumns(given) Then
        berm_sheet_argument UBound(given, 1) - LBound(given, 1) + 1, UBound(given, 2) - LBound(given, 2) + 1
        PutTable 0, 0, given
    Else
        first = LBound(given)
        berm_sheet_argument 1, UBound(given) - first + 1
        For j = first To UBound(given)
            PutCell 0, j - first, given(j)
        Next j
    End If
End Sub

' The row and column are those of the table's first cell within the argument.
Private Sub PutTable(ByVal row As Long, ByVal column As Long, ByRef given As Variant)
    Dim down As Long, across As Long, i As Long, j As Long
    down = row - LBound(given, 1)
    across = column - LBound(given, 2)
    For i = LBound(given, 1) To UBound(given, 1)
        For j = LBound(given, 2) To UBound(given, 2)
            If Not IsEmpty(given(i, j)) Then PutCell i + down, j + across, given(i, j)
        Next j
    Next i
End Sub

Private Function HasColumns(ByRef given As Variant) As Boolean
    Dim last As Long
    On Error GoTo OneDimension
    last = UBound(given, 2)
    HasColumns = True
OneDimension:
End Function

Private Sub PutCell(ByVal row As Long, ByVal column As Long, ByVal content As Variant)
    Dim units As String
    Select Case VarType(content)
        Case vbEmpty, vbNull
            ' It stays blank.
        Case vbString
            units = content
            berm_sheet_put_text row, column, StrPtr(units), Len(units)
        Case vbBoolean
            berm_sheet_put_flag row, column, CLng(content)
        Case vbError
            berm_sheet_put_error row, column, CLng(content) - ERROR_BASE
        Case vbDate
            berm_sheet_put_number row, column, CDbl(content) - callEpoch
        Case Else
            berm_sheet_put_number row, column, CDbl(content)
    End Select
End Sub

Private Function FinishCall() As Variant
    Dim grid() As Variant, height As Long, breadth As Long, i As Long, j As Long
    If Not canRun Then
        FinishCall = WithoutRunning()
        Exit Function
    End If
    berm_sheet_run
    ' Never pass False: another function in the same formula may need the cell to be volatile.
    If berm_sheet_is_volatile() <> 0 Then Application.Volatile
    height = berm_sheet_rows()
    breadth = berm_sheet_columns()
    If height * breadth <= 1 Then
        FinishCall = GetCell(0, 0)
        Exit Function
    End If
    ReDim grid(1 To height, 1 To breadth)
    For i = 1 To height
        For j = 1 To breadth
            grid(i, j) = FitForTable(GetCell(i - 1, j - 1))
        Next j
    Next i
    FinishCall = grid
End Function

' Excel discards the result of a call that read an uncalculated cell, and calls again. Should it not,
' the cell shows an error and is volatile, so the next calculation mends it.
Private Function WithoutRunning() As Variant
    Application.Volatile
    If isLoaded Then
        WithoutRunning = CVErr(ERROR_BASE + ERROR_NOT_AVAILABLE)
    ElseIf callTitle = "BERM.ERROR" Or callTitle = "BERM.VERSION" Then
        WithoutRunning = loadFailure
    Else
        WithoutRunning = CVErr(ERROR_BASE + ERROR_NAME)
    End If
End Function

Private Function FitForTable(ByVal content As Variant) As Variant
    FitForTable = content
    If Not isFromCell Or VarType(content) <> vbString Then Exit Function
    If Len(content) > LONGEST_IN_TABLE Then FitForTable = Left$(content, LONGEST_IN_TABLE - 3) & "..."
End Function

Private Function GetCell(ByVal row As Long, ByVal column As Long) As Variant
    Dim units As String, length As Long
    Select Case berm_sheet_kind(row, column)
        Case KIND_NUMBER
            GetCell = berm_sheet_number(row, column)
        Case KIND_ERROR
            GetCell = CVErr(ERROR_BASE + CLng(berm_sheet_number(row, column)))
        Case Else
            units = Space$(berm_sheet_text(row, column, 0, 0))
            length = berm_sheet_text(row, column, StrPtr(units), Len(units))
            GetCell = Left$(units, length)
    End Select
End Function

' The price of a Bermudan swaption straight from ranges, under Hull-White fitted to its Europeans.
Public Function BERM_BERMUDAN(Optional ByVal valuation As Variant, _
        Optional ByVal curve As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal notionals As Variant, _
        Optional ByVal rates As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal measure As Variant) As Variant
    BeginCall "BERM.BERMUDAN"
    AddArgument valuation
    AddArgument curve
    AddArgument vols
    AddArgument start_date
    AddArgument end_date
    AddArgument notionals
    AddArgument rates
    AddArgument options
    AddArgument measure
    BERM_BERMUDAN = FinishCall()
End Function

' A whole book's prices straight from ranges, on all cores: a row for each trade, with id, price, any other measures, message and labels. With by=book, a row for each total.
Public Function BERM_PORTFOLIO(Optional ByVal trades As Variant, _
        Optional ByVal curves As Variant, _
        Optional ByVal quotes As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal measures As Variant, _
        Optional ByVal fixings As Variant, _
        Optional ByVal spreads As Variant, _
        Optional ByVal cashflows As Variant, _
        Optional ByVal basket As Variant) As Variant
    BeginCall "BERM.PORTFOLIO"
    AddArgument trades
    AddArgument curves
    AddArgument quotes
    AddArgument vols
    AddArgument options
    AddArgument measures
    AddArgument fixings
    AddArgument spreads
    AddArgument cashflows
    AddArgument basket
    BERM_PORTFOLIO = FinishCall()
End Function

' A whole book's risk straight from ranges, on all cores: a row for each bucket, with id, measure, bucket, value, message and curve. Options give totals, other tenors or a vega matrix.
Public Function BERM_PORTFOLIORISK(Optional ByVal trades As Variant, _
        Optional ByVal curves As Variant, _
        Optional ByVal quotes As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal measures As Variant, _
        Optional ByVal fixings As Variant, _
        Optional ByVal spreads As Variant, _
        Optional ByVal cashflows As Variant, _
        Optional ByVal basket As Variant) As Variant
    BeginCall "BERM.PORTFOLIORISK"
    AddArgument trades
    AddArgument curves
    AddArgument quotes
    AddArgument vols
    AddArgument options
    AddArgument measures
    AddArgument fixings
    AddArgument spreads
    AddArgument cashflows
    AddArgument basket
    BERM_PORTFOLIORISK = FinishCall()
End Function

' A curve from discount factors or zero rates. Gives a handle.
Public Function BERM_CURVE(Optional ByVal valuation As Variant, _
        Optional ByVal dates As Variant, _
        Optional ByVal values As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.CURVE"
    AddArgument valuation
    AddArgument dates
    AddArgument values
    AddArgument options
    BERM_CURVE = FinishCall()
End Function

' A curve from par quotes. Gives a handle.
Public Function BERM_BOOTSTRAP(Optional ByVal valuation As Variant, _
        Optional ByVal instruments As Variant, _
        Optional ByVal quotes As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal discount As Variant) As Variant
    BeginCall "BERM.BOOTSTRAP"
    AddArgument valuation
    AddArgument instruments
    AddArgument quotes
    AddArgument options
    AddArgument discount
    BERM_BOOTSTRAP = FinishCall()
End Function

' A copy of a curve with the zero rates of its pillars shifted. Gives a handle.
Public Function BERM_SHIFTCURVE(Optional ByVal curve As Variant, _
        Optional ByVal shifts As Variant, _
        Optional ByVal tenors As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.SHIFTCURVE"
    AddArgument curve
    AddArgument shifts
    AddArgument tenors
    AddArgument options
    BERM_SHIFTCURVE = FinishCall()
End Function

' The discount factor of each date.
Public Function BERM_DISCOUNT(Optional ByVal curve As Variant, _
        Optional ByVal dates As Variant) As Variant
    BeginCall "BERM.DISCOUNT"
    AddArgument curve
    AddArgument dates
    BERM_DISCOUNT = FinishCall()
End Function

' The simple forward rate between two dates.
Public Function BERM_FORWARDRATE(Optional ByVal curve As Variant, _
        Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.FORWARDRATE"
    AddArgument curve
    AddArgument start_date
    AddArgument end_date
    AddArgument options
    BERM_FORWARDRATE = FinishCall()
End Function

' The fixed rate at which a swap is worth nothing.
Public Function BERM_SWAPRATE(Optional ByVal discount As Variant, _
        Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.SWAPRATE"
    AddArgument discount
    AddArgument start_date
    AddArgument end_date
    AddArgument options
    AddArgument forward
    BERM_SWAPRATE = FinishCall()
End Function

' The value of a swap's fixed leg, at a rate of 1 on a notional of 1.
Public Function BERM_ANNUITY(Optional ByVal discount As Variant, _
        Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.ANNUITY"
    AddArgument discount
    AddArgument start_date
    AddArgument end_date
    AddArgument options
    BERM_ANNUITY = FinishCall()
End Function

' A date moved on a calendar.
Public Function BERM_ADVANCE(Optional ByVal dates As Variant, _
        Optional ByVal period As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.ADVANCE"
    AddArgument dates
    AddArgument period
    AddArgument options
    BERM_ADVANCE = FinishCall()
End Function

' The years between two dates by a day count.
Public Function BERM_YEARFRACTION(Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal day_count As Variant) As Variant
    BeginCall "BERM.YEARFRACTION"
    AddArgument start_date
    AddArgument end_date
    AddArgument day_count
    BERM_YEARFRACTION = FinishCall()
End Function

' Volatility quotes. Gives a handle.
Public Function BERM_VOLS(Optional ByVal vols As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal expiries As Variant, _
        Optional ByVal tenors As Variant, _
        Optional ByVal strikes As Variant) As Variant
    BeginCall "BERM.VOLS"
    AddArgument vols
    AddArgument options
    AddArgument expiries
    AddArgument tenors
    AddArgument strikes
    BERM_VOLS = FinishCall()
End Function

' Volatilities from a table laid out as the command's files are. Gives a handle.
Public Function BERM_VOLSTABLE(Optional ByVal table As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal spreads As Variant) As Variant
    BeginCall "BERM.VOLSTABLE"
    AddArgument table
    AddArgument options
    AddArgument spreads
    BERM_VOLSTABLE = FinishCall()
End Function

' Volatilities from a table of SABR's parameters. Gives a handle.
Public Function BERM_SABR(Optional ByVal parameters As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.SABR"
    AddArgument parameters
    AddArgument options
    BERM_SABR = FinishCall()
End Function

' The volatility that every model reads for an option, of the quotes' type.
Public Function BERM_QUOTEDVOL(Optional ByVal vols As Variant, _
        Optional ByVal expiry As Variant, _
        Optional ByVal tenor As Variant, _
        Optional ByVal strike As Variant, _
        Optional ByVal discount As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.QUOTEDVOL"
    AddArgument vols
    AddArgument expiry
    AddArgument tenor
    AddArgument strike
    AddArgument discount
    AddArgument forward
    AddArgument options
    BERM_QUOTEDVOL = FinishCall()
End Function

' The quotes that are changed to avoid arbitrage, and with smile=sabr each fit. Gives a handle.
Public Function BERM_SMILES(Optional ByVal discount As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.SMILES"
    AddArgument discount
    AddArgument vols
    AddArgument options
    AddArgument forward
    BERM_SMILES = FinishCall()
End Function

' The caplet volatilities that reprice flat cap quotes. Gives a handle.
Public Function BERM_STRIPCAPLETS(Optional ByVal discount As Variant, _
        Optional ByVal caps As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.STRIPCAPLETS"
    AddArgument discount
    AddArgument caps
    AddArgument options
    AddArgument forward
    BERM_STRIPCAPLETS = FinishCall()
End Function

' A copy of volatility quotes with each shifted. Gives a handle.
Public Function BERM_SHIFTVOLS(Optional ByVal vols As Variant, _
        Optional ByVal shifts As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal expiries As Variant, _
        Optional ByVal tenors As Variant) As Variant
    BeginCall "BERM.SHIFTVOLS"
    AddArgument vols
    AddArgument shifts
    AddArgument options
    AddArgument expiries
    AddArgument tenors
    BERM_SHIFTVOLS = FinishCall()
End Function

' The right to enter the rest of a swap. Gives a handle.
Public Function BERM_SWAPTION(Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal notionals As Variant, _
        Optional ByVal rates As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal exercises As Variant, _
        Optional ByVal discount As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.SWAPTION"
    AddArgument start_date
    AddArgument end_date
    AddArgument notionals
    AddArgument rates
    AddArgument options
    AddArgument exercises
    AddArgument discount
    AddArgument forward
    BERM_SWAPTION = FinishCall()
End Function

' A swap that one party may cancel. Gives a handle.
Public Function BERM_CANCELLABLESWAP(Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal notionals As Variant, _
        Optional ByVal rates As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal exercises As Variant, _
        Optional ByVal discount As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.CANCELLABLESWAP"
    AddArgument start_date
    AddArgument end_date
    AddArgument notionals
    AddArgument rates
    AddArgument options
    AddArgument exercises
    AddArgument discount
    AddArgument forward
    BERM_CANCELLABLESWAP = FinishCall()
End Function

' A callable or puttable bond. Gives a handle.
Public Function BERM_BOND(Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal notionals As Variant, _
        Optional ByVal rates As Variant, _
        Optional ByVal call_prices As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal call_dates As Variant, _
        Optional ByVal discount As Variant) As Variant
    BeginCall "BERM.BOND"
    AddArgument start_date
    AddArgument end_date
    AddArgument notionals
    AddArgument rates
    AddArgument call_prices
    AddArgument options
    AddArgument call_dates
    AddArgument discount
    BERM_BOND = FinishCall()
End Function

' A callable zero-coupon bond whose notional grows by the rate of each period. Gives a handle.
Public Function BERM_ACCRETER(Optional ByVal start_date As Variant, _
        Optional ByVal end_date As Variant, _
        Optional ByVal notional As Variant, _
        Optional ByVal rates As Variant, _
        Optional ByVal call_prices As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal call_dates As Variant, _
        Optional ByVal discount As Variant) As Variant
    BeginCall "BERM.ACCRETER"
    AddArgument start_date
    AddArgument end_date
    AddArgument notional
    AddArgument rates
    AddArgument call_prices
    AddArgument options
    AddArgument call_dates
    AddArgument discount
    BERM_ACCRETER = FinishCall()
End Function

' A trade from raw cash flows, one a row. Gives a handle.
Public Function BERM_CASHFLOWS(Optional ByVal exercises As Variant, _
        Optional ByVal payments As Variant, _
        Optional ByVal amounts As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.CASHFLOWS"
    AddArgument exercises
    AddArgument payments
    AddArgument amounts
    AddArgument options
    BERM_CASHFLOWS = FinishCall()
End Function

' A trade with a fee that whoever exercises pays. Gives a handle.
Public Function BERM_WITHFEES(Optional ByVal trade As Variant, _
        Optional ByVal fees As Variant) As Variant
    BeginCall "BERM.WITHFEES"
    AddArgument trade
    AddArgument fees
    BERM_WITHFEES = FinishCall()
End Function

' A trade with past values of its floating rate. Gives a handle.
Public Function BERM_WITHFIXINGS(Optional ByVal trade As Variant, _
        Optional ByVal dates As Variant, _
        Optional ByVal rates As Variant) As Variant
    BeginCall "BERM.WITHFIXINGS"
    AddArgument trade
    AddArgument dates
    AddArgument rates
    BERM_WITHFIXINGS = FinishCall()
End Function

' Hull-White with given parameters. Gives a handle.
Public Function BERM_HULLWHITE(Optional ByVal discount As Variant, _
        Optional ByVal mean_reversion As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal steps As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.HULLWHITE"
    AddArgument discount
    AddArgument mean_reversion
    AddArgument vols
    AddArgument steps
    AddArgument forward
    AddArgument options
    BERM_HULLWHITE = FinishCall()
End Function

' Black-Karasinski, whose short rate is lognormal, with given parameters. Gives a handle.
Public Function BERM_BLACKKARASINSKI(Optional ByVal discount As Variant, _
        Optional ByVal mean_reversion As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal steps As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.BLACKKARASINSKI"
    AddArgument discount
    AddArgument mean_reversion
    AddArgument vols
    AddArgument steps
    AddArgument forward
    AddArgument options
    BERM_BLACKKARASINSKI = FinishCall()
End Function

' Black-Derman-Toy with given volatilities. Gives a handle.
Public Function BERM_BLACKDERMANTOY(Optional ByVal discount As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal steps As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.BLACKDERMANTOY"
    AddArgument discount
    AddArgument vols
    AddArgument steps
    AddArgument forward
    AddArgument options
    BERM_BLACKDERMANTOY = FinishCall()
End Function

' The Markov-functional model, which meets the smile of the rate set on each date but the last. Gives a handle.
Public Function BERM_MARKOVFUNCTIONAL(Optional ByVal discount As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal dates As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.MARKOVFUNCTIONAL"
    AddArgument discount
    AddArgument vols
    AddArgument dates
    AddArgument options
    AddArgument forward
    BERM_MARKOVFUNCTIONAL = FinishCall()
End Function

' Two-factor Hull-White (G2++) with given parameters. Gives a handle.
Public Function BERM_TWOFACTOR(Optional ByVal discount As Variant, _
        Optional ByVal a As Variant, _
        Optional ByVal sigma As Variant, _
        Optional ByVal b As Variant, _
        Optional ByVal eta As Variant, _
        Optional ByVal rho As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.TWOFACTOR"
    AddArgument discount
    AddArgument a
    AddArgument sigma
    AddArgument b
    AddArgument eta
    AddArgument rho
    AddArgument forward
    AddArgument options
    BERM_TWOFACTOR = FinishCall()
End Function

' Ritchken-Sankarasubramanian, whose volatility is a power of the short rate, with given parameters. Gives a handle.
Public Function BERM_RITCHKEN(Optional ByVal discount As Variant, _
        Optional ByVal mean_reversion As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal steps As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.RITCHKEN"
    AddArgument discount
    AddArgument mean_reversion
    AddArgument vols
    AddArgument options
    AddArgument steps
    AddArgument forward
    BERM_RITCHKEN = FinishCall()
End Function

' The LIBOR market model with given loadings. Gives a handle.
Public Function BERM_LMM(Optional ByVal discount As Variant, _
        Optional ByVal dates As Variant, _
        Optional ByVal loadings As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.LMM"
    AddArgument discount
    AddArgument dates
    AddArgument loadings
    AddArgument forward
    AddArgument options
    BERM_LMM = FinishCall()
End Function

' The LIBOR market model from a humped volatility and a decaying correlation, given or fitted. Gives a handle.
Public Function BERM_LMMCALIBRATE(Optional ByVal discount As Variant, _
        Optional ByVal dates As Variant, _
        Optional ByVal caplets As Variant, _
        Optional ByVal swaptions As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.LMMCALIBRATE"
    AddArgument discount
    AddArgument dates
    AddArgument caplets
    AddArgument swaptions
    AddArgument options
    AddArgument forward
    BERM_LMMCALIBRATE = FinishCall()
End Function

' A model fitted to a trade's own Europeans. Gives a handle.
Public Function BERM_CALIBRATE(Optional ByVal discount As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal trade As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.CALIBRATE"
    AddArgument discount
    AddArgument vols
    AddArgument trade
    AddArgument options
    AddArgument forward
    BERM_CALIBRATE = FinishCall()
End Function

' A model fitted to a basket of your own, or to every quote. Gives a handle.
Public Function BERM_CALIBRATEBASKET(Optional ByVal discount As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal expiries As Variant, _
        Optional ByVal tenors As Variant, _
        Optional ByVal strikes As Variant, _
        Optional ByVal weights As Variant) As Variant
    BeginCall "BERM.CALIBRATEBASKET"
    AddArgument discount
    AddArgument vols
    AddArgument options
    AddArgument forward
    AddArgument expiries
    AddArgument tenors
    AddArgument strikes
    AddArgument weights
    BERM_CALIBRATEBASKET = FinishCall()
End Function

' A model fitted to a basket in one table. Gives a handle.
Public Function BERM_CALIBRATETABLE(Optional ByVal discount As Variant, _
        Optional ByVal vols As Variant, _
        Optional ByVal basket As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.CALIBRATETABLE"
    AddArgument discount
    AddArgument vols
    AddArgument basket
    AddArgument options
    AddArgument forward
    BERM_CALIBRATETABLE = FinishCall()
End Function

' A model at which each floor and cap has the value that caplet quotes give it. Gives a handle.
Public Function BERM_WITHCAPLETS(Optional ByVal model As Variant, _
        Optional ByVal caplets As Variant) As Variant
    BeginCall "BERM.WITHCAPLETS"
    AddArgument model
    AddArgument caplets
    BERM_WITHCAPLETS = FinishCall()
End Function

' A numerical method and its settings. Gives a handle.
Public Function BERM_PRICER(Optional ByVal options As Variant) As Variant
    BeginCall "BERM.PRICER"
    AddArgument options
    BERM_PRICER = FinishCall()
End Function

' The value of a trade to its holder on the valuation date, in the units of the notional.
Public Function BERM_PRICE(Optional ByVal model As Variant, _
        Optional ByVal trade As Variant, _
        Optional ByVal pricer As Variant) As Variant
    BeginCall "BERM.PRICE"
    AddArgument model
    AddArgument trade
    AddArgument pricer
    BERM_PRICE = FinishCall()
End Function

' The price of each trade in a range, on all cores. One that fails leaves the rest alone.
Public Function BERM_PRICEMANY(Optional ByVal models As Variant, _
        Optional ByVal trades As Variant, _
        Optional ByVal pricer As Variant) As Variant
    BeginCall "BERM.PRICEMANY"
    AddArgument models
    AddArgument trades
    AddArgument pricer
    BERM_PRICEMANY = FinishCall()
End Function

' Works out a trade's price, risk and other measures together. Gives a handle for BERM.RESULT.
Public Function BERM_EVALUATE(Optional ByVal model As Variant, _
        Optional ByVal trade As Variant, _
        Optional ByVal measures As Variant, _
        Optional ByVal pricer As Variant) As Variant
    BeginCall "BERM.EVALUATE"
    AddArgument model
    AddArgument trade
    AddArgument measures
    AddArgument pricer
    BERM_EVALUATE = FinishCall()
End Function

' The credit spread at which a bond or accreter is worth a price.
Public Function BERM_IMPLIEDSPREAD(Optional ByVal model As Variant, _
        Optional ByVal bond As Variant, _
        Optional ByVal price As Variant, _
        Optional ByVal pricer As Variant) As Variant
    BeginCall "BERM.IMPLIEDSPREAD"
    AddArgument model
    AddArgument bond
    AddArgument price
    AddArgument pricer
    BERM_IMPLIEDSPREAD = FinishCall()
End Function

' The normal or Black volatility at which an option on a rate is worth a price.
Public Function BERM_IMPLIEDVOL(Optional ByVal price As Variant, _
        Optional ByVal forward As Variant, _
        Optional ByVal strike As Variant, _
        Optional ByVal expiry As Variant, _
        Optional ByVal annuity As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.IMPLIEDVOL"
    AddArgument price
    AddArgument forward
    AddArgument strike
    AddArgument expiry
    AddArgument annuity
    AddArgument options
    BERM_IMPLIEDVOL = FinishCall()
End Function

' The normal or Black volatility at which a European swaption is worth a price.
Public Function BERM_TRADEIMPLIEDVOL(Optional ByVal discount As Variant, _
        Optional ByVal trade As Variant, _
        Optional ByVal price As Variant, _
        Optional ByVal options As Variant, _
        Optional ByVal forward As Variant) As Variant
    BeginCall "BERM.TRADEIMPLIEDVOL"
    AddArgument discount
    AddArgument trade
    AddArgument price
    AddArgument options
    AddArgument forward
    BERM_TRADEIMPLIEDVOL = FinishCall()
End Function

' A market of named curves, on which a book is priced. With no tables it is empty. Gives a handle.
Public Function BERM_MARKET(Optional ByVal curves As Variant, _
        Optional ByVal quotes As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.MARKET"
    AddArgument curves
    AddArgument quotes
    AddArgument options
    BERM_MARKET = FinishCall()
End Function

' A copy of a market with one more curve or set of volatilities. Gives a handle.
Public Function BERM_MARKETWITH(Optional ByVal market As Variant, _
        Optional ByVal new_name As Variant, _
        Optional ByVal handle As Variant) As Variant
    BeginCall "BERM.MARKETWITH"
    AddArgument market
    AddArgument new_name
    AddArgument handle
    BERM_MARKETWITH = FinishCall()
End Function

' A copy of a market with these past fixings. Gives a handle.
Public Function BERM_MARKETFIXINGS(Optional ByVal market As Variant, _
        Optional ByVal fixings As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.MARKETFIXINGS"
    AddArgument market
    AddArgument fixings
    AddArgument options
    BERM_MARKETFIXINGS = FinishCall()
End Function

' One of a market's curves. Gives a handle.
Public Function BERM_MARKETCURVE(Optional ByVal market As Variant, _
        Optional ByVal curve_name As Variant) As Variant
    BeginCall "BERM.MARKETCURVE"
    AddArgument market
    AddArgument curve_name
    BERM_MARKETCURVE = FinishCall()
End Function

' A book of trades on a market, each with its own model. Gives a handle.
Public Function BERM_BOOK(Optional ByVal trades As Variant, _
        Optional ByVal market As Variant, _
        Optional ByVal cashflows As Variant, _
        Optional ByVal basket As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.BOOK"
    AddArgument trades
    AddArgument market
    AddArgument cashflows
    AddArgument basket
    AddArgument options
    BERM_BOOK = FinishCall()
End Function

' A table with a row for each trade of a book: id, price, any other measures, message and labels. With by=book, a row for each total.
Public Function BERM_BOOKPRICES(Optional ByVal book As Variant, _
        Optional ByVal measures As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.BOOKPRICES"
    AddArgument book
    AddArgument measures
    AddArgument options
    BERM_BOOKPRICES = FinishCall()
End Function

' A table with a row for each bucket of a book's risk: id, measure, bucket, value, message and curve. Options give totals, other tenors or a vega matrix.
Public Function BERM_BOOKRISK(Optional ByVal book As Variant, _
        Optional ByVal measures As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.BOOKRISK"
    AddArgument book
    AddArgument measures
    AddArgument options
    BERM_BOOKRISK = FinishCall()
End Function

' A table with a row for each trade in each scenario: id, scenario, base_price, price, pnl and message.
Public Function BERM_BOOKSCENARIOS(Optional ByVal book As Variant, _
        Optional ByVal scenarios As Variant, _
        Optional ByVal options As Variant) As Variant
    BeginCall "BERM.BOOKSCENARIOS"
    AddArgument book
    AddArgument scenarios
    AddArgument options
    BERM_BOOKSCENARIOS = FinishCall()
End Function

' The trade in one row of a book. Gives a handle.
Public Function BERM_BOOKTRADE(Optional ByVal book As Variant, _
        Optional ByVal id As Variant) As Variant
    BeginCall "BERM.BOOKTRADE"
    AddArgument book
    AddArgument id
    BERM_BOOKTRADE = FinishCall()
End Function

' The model of one row of a book, given or calibrated as the row says. Gives a handle.
Public Function BERM_BOOKMODEL(Optional ByVal book As Variant, _
        Optional ByVal id As Variant) As Variant
    BeginCall "BERM.BOOKMODEL"
    AddArgument book
    AddArgument id
    BERM_BOOKMODEL = FinishCall()
End Function

' A table of a handle, with its headings and the labels of its rows.
Public Function BERM_RESULT(Optional ByVal handle As Variant, _
        Optional ByVal table As Variant) As Variant
    BeginCall "BERM.RESULT"
    AddArgument handle
    AddArgument table
    BERM_RESULT = FinishCall()
End Function

' The numbers of a table or of one of its columns, with no headings.
Public Function BERM_VALUES(Optional ByVal handle As Variant, _
        Optional ByVal table As Variant) As Variant
    BeginCall "BERM.VALUES"
    AddArgument handle
    AddArgument table
    BERM_VALUES = FinishCall()
End Function

' What may make a handle's numbers less trustworthy than they look, or empty text.
Public Function BERM_WARNINGS(Optional ByVal handle As Variant) As Variant
    BeginCall "BERM.WARNINGS"
    AddArgument handle
    BERM_WARNINGS = FinishCall()
End Function

' What a handle is: its maker, options, tables and warnings.
Public Function BERM_DESCRIBE(Optional ByVal handle As Variant) As Variant
    BeginCall "BERM.DESCRIBE"
    AddArgument handle
    BERM_DESCRIBE = FinishCall()
End Function

' Why a cell failed and how to fix it, or empty text if it did not.
Public Function BERM_ERROR(Optional ByVal cell As Variant) As Variant
    BeginCall "BERM.ERROR"
    AddReference cell
    AddArgument cell
    BERM_ERROR = FinishCall()
End Function

' The list of functions; or one function's arguments and options, with their defaults.
Public Function BERM_HELP(Optional ByVal topic As Variant) As Variant
    BeginCall "BERM.HELP"
    AddArgument topic
    BERM_HELP = FinishCall()
End Function

' The library's version.
Public Function BERM_VERSION() As Variant
    BeginCall "BERM.VERSION"
    BERM_VERSION = FinishCall()
End Function

' Run this once to put the functions and their help in the Insert Function dialog.
Public Sub BermudanRegisterHelp()
    Application.MacroOptions Macro:="BERM_BERMUDAN", Category:="Bermudan", _
        Description:="The price of a Bermudan swaption straight from ranges, under Hull-White fitted to its Europeans.", ArgumentDescriptions:=Array( _
        "The valuation date.", _
        "Two columns: dates or tenors, and discount factors (or zero rates, with values=zero).", _
        "A matrix with tenors along its top and expiries down its left.", _
        "The date on which the swap starts, or a tenor from the valuation date.", _
        "The date on which the last period ends, or a tenor from the start, such as 10Y.", _
        "One notional, or one for each fixed period.", _
        "One fixed rate, or one for each fixed period. 4% is 0.04. It may be ATM or ATM+25bp.", _
        "Those of the curve, vols, swaption, calibration and pricer together. Required: side, type and mean_reversion.", _
        "A measure to give instead of the price, or ""warnings"". A price with warnings is given only if ""price"" is asked for.")
    Application.MacroOptions Macro:="BERM_PORTFOLIO", Category:="Bermudan", _
        Description:="A whole book's prices straight from ranges, on all cores: a row for each trade, with id, price, any other measures, message and labels. With by=book, a row for each total.", ArgumentDescriptions:=Array( _
        "A table with a row for each trade, under headings such as id, side, notional, rate, start and end. If blank, the options are the one trade.", _
        "A table with a column date, and discount factors under each curve's name; or the handle of a market or a curve.", _
        "A table of par quotes headed type, tenor and rate, and perhaps curve and discount.", _
        "With its headings: a matrix, a cube, a list of quotes, or SABR's parameters. Or a handle.", _
        "Those of the curves, vols, book and evaluation together, such as ""valuation=2026-06-15; type=normal; mean_reversion=0.03; by=book"". Write vols.convention or curves.calendar for one table alone.", _
        "More measures that are one number each, as text or a range of names.", _
        "A table with a column date, and rates under each forward curve's name.", _
        "A cube of spreads to add to a matrix: expiry, tenor, and strike offsets across.", _
        "For trades of type cashflows: a table headed id, exercise, payment and amount.", _
        "The options that every trade is calibrated to: a table headed expiry and tenor, and perhaps strike and weight.")
    Application.MacroOptions Macro:="BERM_PORTFOLIORISK", Category:="Bermudan", _
        Description:="A whole book's risk straight from ranges, on all cores: a row for each bucket, with id, measure, bucket, value, message and curve. Options give totals, other tenors or a vega matrix.", ArgumentDescriptions:=Array( _
        "A table with a row for each trade, under headings such as id, side, notional, rate, start and end. If blank, the options are the one trade.", _
        "A table with a column date, and discount factors under each curve's name; or the handle of a market or a curve.", _
        "A table of par quotes headed type, tenor and rate, and perhaps curve and discount.", _
        "With its headings: a matrix, a cube, a list of quotes, or SABR's parameters. Or a handle.", _
        "Those of the curves, vols, book and evaluation together, such as ""valuation=2026-06-15; type=normal; mean_reversion=0.03; by=book"". Write vols.convention or curves.calendar for one table alone.", _
        "Text such as ""delta_discount, vega"", or a range of names. Leave it out for the price and every sensitivity.", _
        "A table with a column date, and rates under each forward curve's name.", _
        "A cube of spreads to add to a matrix: expiry, tenor, and strike offsets across.", _
        "For trades of type cashflows: a table headed id, exercise, payment and amount.", _
        "The options that every trade is calibrated to: a table headed expiry and tenor, and perhaps strike and weight.")
    Application.MacroOptions Macro:="BERM_CURVE", Category:="Bermudan", _
        Description:="A curve from discount factors or zero rates. Gives a handle.", ArgumentDescriptions:=Array( _
        "The valuation date.", _
        "Ascending dates, or tenors from the valuation date. A second column may hold the values.", _
        "A discount factor for each date, or with values=zero a continuous zero rate.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_BOOTSTRAP", Category:="Bermudan", _
        Description:="A curve from par quotes. Gives a handle.", ArgumentDescriptions:=Array( _
        "The valuation date.", _
        "Such as deposit 3M, fra 3x9, future 2027-03-17, ois 5Y or swap 10Y, in one or more columns. A last column may hold the quotes.", _
        "A rate for each instrument, or a future's price.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.", _
        "The handle of a discount curve, which makes the result a forward curve.")
    Application.MacroOptions Macro:="BERM_SHIFTCURVE", Category:="Bermudan", _
        Description:="A copy of a curve with the zero rates of its pillars shifted. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a curve.", _
        "One parallel shift, or one for each tenor. 25 bp is 0.0025.", _
        "Years, or tenors such as 10Y. The shift is linear between them, and flat outside.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_DISCOUNT", Category:="Bermudan", _
        Description:="The discount factor of each date.", ArgumentDescriptions:=Array( _
        "The handle of a curve.", _
        "Dates, or tenors from the valuation date.")
    Application.MacroOptions Macro:="BERM_FORWARDRATE", Category:="Bermudan", _
        Description:="The simple forward rate between two dates.", ArgumentDescriptions:=Array( _
        "The handle of a curve.", _
        "Dates; or spot, or tenors such as 1Y, which start on the spot date of that day.", _
        "Dates, or tenors from the start, which are rolled.", _
        "Text such as ""convention=eur-euribor-6m"". Tenors also follow the options of BERM_ADVANCE.")
    Application.MacroOptions Macro:="BERM_SWAPRATE", Category:="Bermudan", _
        Description:="The fixed rate at which a swap is worth nothing.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "Dates; or spot, or tenors such as 1Y, which start on the spot date of that day.", _
        "Dates, or tenors from the start.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_ANNUITY", Category:="Bermudan", _
        Description:="The value of a swap's fixed leg, at a rate of 1 on a notional of 1.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "Dates; or spot, or tenors such as 1Y, which start on the spot date of that day.", _
        "Dates, or tenors from the start.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_ADVANCE", Category:="Bermudan", _
        Description:="A date moved on a calendar.", ArgumentDescriptions:=Array( _
        "One date, or a range of them.", _
        "A tenor such as 6M or -10D, which is then rolled; business days, as in 2BD; or spot.", _
        "Text such as ""calendar=target"" or ""convention=usd-sofr"". With none, every day is a business day.")
    Application.MacroOptions Macro:="BERM_YEARFRACTION", Category:="Bermudan", _
        Description:="The years between two dates by a day count.", ArgumentDescriptions:=Array( _
        "One date, or a range of them.", _
        "Dates, or tenors from the start.", _
        "30/360, 30e/360, act/360, act/365f or act/act.")
    Application.MacroOptions Macro:="BERM_VOLS", Category:="Bermudan", _
        Description:="Volatility quotes. Gives a handle.", ArgumentDescriptions:=Array( _
        "A matrix with tenors along its top and expiries down its left; a table headed expiry, tenor, strike and vol; or bare quotes. Blanks are holes.", _
        "Text such as ""type=normal"", or a range of names and values. type is required. BERM_HELP lists the rest.", _
        "For bare quotes: their expiries, as years or tenors. One cell, or a row or column along them.", _
        "For bare quotes: their tenors, laid out likewise.", _
        "For bare quotes: their strikes, laid out likewise. Leave it out at the money.")
    Application.MacroOptions Macro:="BERM_VOLSTABLE", Category:="Bermudan", _
        Description:="Volatilities from a table laid out as the command's files are. Gives a handle.", ArgumentDescriptions:=Array( _
        "With its headings: a matrix, a cube with strikes across, a list of quotes, or SABR's parameters.", _
        "Text such as ""type=normal"", or a range of names and values. type is required. BERM_HELP lists the rest.", _
        "A cube of spreads to add to a matrix: expiry, tenor, and strike offsets across.")
    Application.MacroOptions Macro:="BERM_SABR", Category:="Bermudan", _
        Description:="Volatilities from a table of SABR's parameters. Gives a handle.", ArgumentDescriptions:=Array( _
        "A table headed expiry, tenor, alpha, beta, rho and nu.", _
        "Text such as ""type=normal"", or a range of names and values. type is required. BERM_HELP lists the rest.")
    Application.MacroOptions Macro:="BERM_QUOTEDVOL", Category:="Bermudan", _
        Description:="The volatility that every model reads for an option, of the quotes' type.", ArgumentDescriptions:=Array( _
        "The handle of the volatility quotes.", _
        "Years, or tenors such as 6M.", _
        "Years, or tenors such as 10Y. A row of them and a column of expiries give a matrix.", _
        "An absolute strike. Leave it out, or write ATM, for the forward.", _
        "The handle of the discount curve. An at-the-money matrix needs none.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_SMILES", Category:="Bermudan", _
        Description:="The quotes that are changed to avoid arbitrage, and with smile=sabr each fit. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The handle of the volatility quotes.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_STRIPCAPLETS", Category:="Bermudan", _
        Description:="The caplet volatilities that reprice flat cap quotes. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The handle of volatilities made with quotes=cap.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_SHIFTVOLS", Category:="Bermudan", _
        Description:="A copy of volatility quotes with each shifted. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the volatility quotes.", _
        "One shift for all, or a row or column of them.", _
        "change=absolute adds each shift, and change=relative takes it as a fraction.", _
        "The expiry of each shift, as years or a tenor. Leave it out for every expiry.", _
        "The tenor of each shift, likewise.")
    Application.MacroOptions Macro:="BERM_SWAPTION", Category:="Bermudan", _
        Description:="The right to enter the rest of a swap. Gives a handle.", ArgumentDescriptions:=Array( _
        "The date on which the first period starts. With discount, it may be a tenor such as 1Y.", _
        "The date on which the last period ends, or a tenor from the start, such as 10Y.", _
        "One notional, or one for each fixed period.", _
        "One fixed rate, or one for each fixed period. 4% is 0.04. With discount, it may be ATM or ATM+25bp.", _
        "Text such as ""side=payer; convention=eur-estr"", or a range of names and values. side is required. BERM_HELP lists the rest.", _
        "The notice dates. Leave it out for every fixed period.", _
        "The handle of the discount curve, for a start such as 1Y or a rate of ATM.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_CANCELLABLESWAP", Category:="Bermudan", _
        Description:="A swap that one party may cancel. Gives a handle.", ArgumentDescriptions:=Array( _
        "The date on which the first period starts. With discount, it may be a tenor such as 1Y.", _
        "The date on which the last period ends, or a tenor from the start, such as 10Y.", _
        "One notional, or one for each fixed period.", _
        "One fixed rate, or one for each fixed period. 4% is 0.04. With discount, it may be ATM or ATM+25bp.", _
        "Text such as ""side=payer; convention=eur-estr"", or a range of names and values. side is required. BERM_HELP lists the rest.", _
        "The notice dates. Leave it out for every fixed period but the first.", _
        "The handle of the discount curve, for a start such as 1Y or a rate of ATM.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_BOND", Category:="Bermudan", _
        Description:="A callable or puttable bond. Gives a handle.", ArgumentDescriptions:=Array( _
        "The date on which the first period starts. With discount, it may be a tenor such as 1Y.", _
        "The date on which the last period ends, or a tenor from the start, such as 10Y.", _
        "One notional, or one for each fixed period.", _
        "One fixed rate, or one for each fixed period. 4% is 0.04.", _
        "Clean: one, or one for each call date. Par is 1, or 100.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.", _
        "The dates of redemption. Leave it out for every coupon date.", _
        "The handle of a curve, for a start such as 1Y.")
    Application.MacroOptions Macro:="BERM_ACCRETER", Category:="Bermudan", _
        Description:="A callable zero-coupon bond whose notional grows by the rate of each period. Gives a handle.", ArgumentDescriptions:=Array( _
        "The date on which the first period starts. With discount, it may be a tenor such as 1Y.", _
        "The date on which the last period ends, or a tenor from the start, such as 10Y.", _
        "The notional at the start.", _
        "One fixed rate, or one for each fixed period. 4% is 0.04.", _
        "As fractions of the accreted amount: one, or one for each call date.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.", _
        "The dates of redemption. Leave it out for every coupon date.", _
        "The handle of a curve, for a start such as 1Y.")
    Application.MacroOptions Macro:="BERM_CASHFLOWS", Category:="Bermudan", _
        Description:="A trade from raw cash flows, one a row. Gives a handle.", ArgumentDescriptions:=Array( _
        "For each flow, the date of the exercise that delivers it.", _
        "For each flow, the date on which it is paid.", _
        "For each flow, its amount, signed for the holder.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_WITHFEES", Category:="Bermudan", _
        Description:="A trade with a fee that whoever exercises pays. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a trade.", _
        "One amount, or one for each exercise date, past ones included.")
    Application.MacroOptions Macro:="BERM_WITHFIXINGS", Category:="Bermudan", _
        Description:="A trade with past values of its floating rate. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a trade.", _
        "Ascending fixing dates. A second column may hold the rates.", _
        "The rate fixed on each date.")
    Application.MacroOptions Macro:="BERM_HULLWHITE", Category:="Bermudan", _
        Description:="Hull-White with given parameters. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The mean reversion a year, such as 0.03. Ho-Lee has 0.", _
        "The volatility of the short rate: one, or one more than there are steps.", _
        "The dates, or tenors from the valuation date, up to which each volatility applies.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_BLACKKARASINSKI", Category:="Bermudan", _
        Description:="Black-Karasinski, whose short rate is lognormal, with given parameters. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The mean reversion a year, such as 0.03.", _
        "The volatility of the short rate's logarithm: one, or one more than there are steps.", _
        "The dates, or tenors from the valuation date, up to which each volatility applies.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_BLACKDERMANTOY", Category:="Bermudan", _
        Description:="Black-Derman-Toy with given volatilities. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The volatility of the short rate's logarithm: one, or one more than there are steps.", _
        "The dates, or tenors from the valuation date, up to which each volatility applies.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_MARKOVFUNCTIONAL", Category:="Bermudan", _
        Description:="The Markov-functional model, which meets the smile of the rate set on each date but the last. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The handle of the volatility quotes.", _
        "Ascending dates, or tenors from the valuation date.", _
        "Text such as ""kind=swap; mean_reversion=0.03"", or a range of names and values. Both are required.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_TWOFACTOR", Category:="Bermudan", _
        Description:="Two-factor Hull-White (G2++) with given parameters. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The first factor's mean reversion a year, such as 0.03.", _
        "The first factor's normal volatility, such as 0.01.", _
        "The second factor's mean reversion a year, such as 0.5.", _
        "The second factor's normal volatility.", _
        "The correlation of the factors, from -1 to 1.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_RITCHKEN", Category:="Bermudan", _
        Description:="Ritchken-Sankarasubramanian, whose volatility is a power of the short rate, with given parameters. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The mean reversion a year, such as 0.03.", _
        "The factor on the short rate's power: one, or one more than there are steps.", _
        "Text such as ""elasticity=0.5"", or a range of names and values. elasticity is required.", _
        "The dates, or tenors from the valuation date, up to which each volatility applies.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_LMM", Category:="Bermudan", _
        Description:="The LIBOR market model with given loadings. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The dates between which the forwards run, or tenors from the valuation date.", _
        "A column for each factor. The first row applies in the last period before a reset, the next in the period before, and the last repeats.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_LMMCALIBRATE", Category:="Bermudan", _
        Description:="The LIBOR market model from a humped volatility and a decaying correlation, given or fitted. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The dates between which the forwards run, or tenors from the valuation date.", _
        "The handle of caplet volatilities, which are met exactly.", _
        "The handle of swaption volatilities, which are met by best fit.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_CALIBRATE", Category:="Bermudan", _
        Description:="A model fitted to a trade's own Europeans. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The handle of the volatility quotes.", _
        "The handle of a trade.", _
        "Text such as ""mean_reversion=0.03"", or a range of names and values. Most models need mean_reversion. BERM_HELP lists the rest.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_CALIBRATEBASKET", Category:="Bermudan", _
        Description:="A model fitted to a basket of your own, or to every quote. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The handle of the volatility quotes.", _
        "Text such as ""mean_reversion=0.03"", or a range of names and values. Most models need mean_reversion. BERM_HELP lists the rest.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.", _
        "The expiry of each option, as years or a tenor. Leave the basket out for every quote.", _
        "The tenor of each option.", _
        "The absolute strike of each option. Leave it out at the money.", _
        "The weight of each squared error in a best fit. Leave it out for equal ones.")
    Application.MacroOptions Macro:="BERM_CALIBRATETABLE", Category:="Bermudan", _
        Description:="A model fitted to a basket in one table. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The handle of the volatility quotes.", _
        "A table headed expiry and tenor, and perhaps strike and weight.", _
        "Text such as ""mean_reversion=0.03"", or a range of names and values. Most models need mean_reversion. BERM_HELP lists the rest.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_WITHCAPLETS", Category:="Bermudan", _
        Description:="A model at which each floor and cap has the value that caplet quotes give it. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a model.", _
        "The handle of volatilities made with quotes=caplet, or stripped from caps.")
    Application.MacroOptions Macro:="BERM_PRICER", Category:="Bermudan", _
        Description:="A numerical method and its settings. Gives a handle.", ArgumentDescriptions:=Array( _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_PRICE", Category:="Bermudan", _
        Description:="The value of a trade to its holder on the valuation date, in the units of the notional.", ArgumentDescriptions:=Array( _
        "The handle of a model.", _
        "The handle of a trade.", _
        "The handle of a pricer. Leave it out for the default settings.")
    Application.MacroOptions Macro:="BERM_PRICEMANY", Category:="Bermudan", _
        Description:="The price of each trade in a range, on all cores. One that fails leaves the rest alone.", ArgumentDescriptions:=Array( _
        "The handle of one model, or a range of them of the same shape as the trades.", _
        "The handles of the trades. A blank gives a blank.", _
        "The handle of a pricer. Leave it out for the default settings.")
    Application.MacroOptions Macro:="BERM_EVALUATE", Category:="Bermudan", _
        Description:="Works out a trade's price, risk and other measures together. Gives a handle for BERM_RESULT.", ArgumentDescriptions:=Array( _
        "The handle of a model.", _
        "The handle of a trade.", _
        "Text such as ""price, delta_discount, vega"", or a range of names. BERM_HELP lists them.", _
        "The handle of a pricer. Leave it out for the default settings.")
    Application.MacroOptions Macro:="BERM_IMPLIEDSPREAD", Category:="Bermudan", _
        Description:="The credit spread at which a bond or accreter is worth a price.", ArgumentDescriptions:=Array( _
        "The handle of a model.", _
        "The handle of a bond or an accreter.", _
        "In the units of the notional, with accrued interest.", _
        "The handle of a pricer. Leave it out for the default settings.")
    Application.MacroOptions Macro:="BERM_IMPLIEDVOL", Category:="Bermudan", _
        Description:="The normal or Black volatility at which an option on a rate is worth a price.", ArgumentDescriptions:=Array( _
        "The option's price.", _
        "The forward rate.", _
        "The strike.", _
        "The time to expiry, as years or a tenor.", _
        "The value of receiving a rate of 1, in the units of the price.", _
        "Text such as ""type=normal; side=payer"", or a range of names and values. Both are required.")
    Application.MacroOptions Macro:="BERM_TRADEIMPLIEDVOL", Category:="Bermudan", _
        Description:="The normal or Black volatility at which a European swaption is worth a price.", ArgumentDescriptions:=Array( _
        "The handle of the discount curve.", _
        "The handle of a swaption with one exercise.", _
        "In the units of the notional.", _
        "Text such as ""type=normal"", or a range of names and values. type is required. BERM_HELP lists the rest.", _
        "The handle of the curve that projects floating rates. Leave it out for a single curve.")
    Application.MacroOptions Macro:="BERM_MARKET", Category:="Bermudan", _
        Description:="A market of named curves, on which a book is priced. With no tables it is empty. Gives a handle.", ArgumentDescriptions:=Array( _
        "A table with a column date, and discount factors under each curve's name. The first date is the valuation date.", _
        "A table of par quotes headed type, tenor and rate, and perhaps curve and discount.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_MARKETWITH", Category:="Bermudan", _
        Description:="A copy of a market with one more curve or set of volatilities. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a market.", _
        "The name by which a book's columns discount, forward or vols refer to it.", _
        "The handle of a curve, or of volatility quotes.")
    Application.MacroOptions Macro:="BERM_MARKETFIXINGS", Category:="Bermudan", _
        Description:="A copy of a market with these past fixings. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a market.", _
        "A table with a column date, and rates under each forward curve's name.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_MARKETCURVE", Category:="Bermudan", _
        Description:="One of a market's curves. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a market.", _
        "The curve's name. Leave it out if there is only one.")
    Application.MacroOptions Macro:="BERM_BOOK", Category:="Bermudan", _
        Description:="A book of trades on a market, each with its own model. Gives a handle.", ArgumentDescriptions:=Array( _
        "A table with a row for each trade, under headings such as id, side, notional, rate, start and end. If blank, the options are the one trade.", _
        "The handle of a market.", _
        "For trades of type cashflows: a table headed id, exercise, payment and amount.", _
        "The options that every trade is calibrated to: a table headed expiry and tenor, and perhaps strike and weight.", _
        "Text such as ""mean_reversion=0.03"", or a range of names and values. The name of any column fills that column's blanks.")
    Application.MacroOptions Macro:="BERM_BOOKPRICES", Category:="Bermudan", _
        Description:="A table with a row for each trade of a book: id, price, any other measures, message and labels. With by=book, a row for each total.", ArgumentDescriptions:=Array( _
        "The handle of a book.", _
        "More measures that are one number each, as text or a range of names.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_BOOKRISK", Category:="Bermudan", _
        Description:="A table with a row for each bucket of a book's risk: id, measure, bucket, value, message and curve. Options give totals, other tenors or a vega matrix.", ArgumentDescriptions:=Array( _
        "The handle of a book.", _
        "Text such as ""delta_discount, vega"", or a range of names. Leave it out for the price and every sensitivity.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_BOOKSCENARIOS", Category:="Bermudan", _
        Description:="A table with a row for each trade in each scenario: id, scenario, base_price, price, pnl and message.", ArgumentDescriptions:=Array( _
        "The handle of a book.", _
        "A table headed scenario, type and shift, and perhaps name, expiry, tenor and change.", _
        "Text such as ""a=1; b=2"", or a range of names and values. BERM_HELP lists them.")
    Application.MacroOptions Macro:="BERM_BOOKTRADE", Category:="Bermudan", _
        Description:="The trade in one row of a book. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a book.", _
        "The id of a trade in the book.")
    Application.MacroOptions Macro:="BERM_BOOKMODEL", Category:="Bermudan", _
        Description:="The model of one row of a book, given or calibrated as the row says. Gives a handle.", ArgumentDescriptions:=Array( _
        "The handle of a book.", _
        "The id of a trade in the book.")
    Application.MacroOptions Macro:="BERM_RESULT", Category:="Bermudan", _
        Description:="A table of a handle, with its headings and the labels of its rows.", ArgumentDescriptions:=Array( _
        "The handle of a result, model, trade, curve, set of vols, market or book.", _
        "A measure, or a table such as fit or pillars. Leave it out for all of them.")
    Application.MacroOptions Macro:="BERM_VALUES", Category:="Bermudan", _
        Description:="The numbers of a table or of one of its columns, with no headings.", ArgumentDescriptions:=Array( _
        "The handle of a result, model, trade, curve, set of vols, market or book.", _
        "A name such as price or vega, or a column such as fit.model_vol.")
    Application.MacroOptions Macro:="BERM_WARNINGS", Category:="Bermudan", _
        Description:="What may make a handle's numbers less trustworthy than they look, or empty text.", ArgumentDescriptions:=Array( _
        "The handle of a result, model, trade, curve, set of vols, market or book.")
    Application.MacroOptions Macro:="BERM_DESCRIBE", Category:="Bermudan", _
        Description:="What a handle is: its maker, options, tables and warnings.", ArgumentDescriptions:=Array( _
        "Any handle.")
    Application.MacroOptions Macro:="BERM_ERROR", Category:="Bermudan", _
        Description:="Why a cell failed and how to fix it, or empty text if it did not.", ArgumentDescriptions:=Array( _
        "A cell whose formula calls one of these functions.")
    Application.MacroOptions Macro:="BERM_HELP", Category:="Bermudan", _
        Description:="The list of functions; or one function's arguments and options, with their defaults.", ArgumentDescriptions:=Array( _
        "A function's name, such as ""SWAPTION"". Leave it out for the list.")
    Application.MacroOptions Macro:="BERM_VERSION", Category:="Bermudan", _
        Description:="The library's version."
End Sub
